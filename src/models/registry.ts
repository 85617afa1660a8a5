import { autoArimaModel } from "./arima/index.ts";
import { averageModel } from "./average/index.ts";
import { bvarModel } from "./bvar/index.ts";
import { ensembleModel } from "./ensemble/index.ts";
import { etsModel } from "./ets/index.ts";
import { marsModel } from "./mars/index.ts";
import type { Model } from "./model.ts";
import { varModel } from "./var/index.ts";

export const models: readonly Model[] = [
  varModel,
  autoArimaModel,
  etsModel,
  marsModel,
  averageModel,
  bvarModel,
  ensembleModel,
];

/** Every model that a request can name, with the caller's own last. */
export function listModels(extra: readonly Model[] = []): readonly Model[] {
  return extra.length === 0 ? models : [...models, ...extra];
}

/** Finds a model by its name, in any letter case. */
export function findModel(name: string, extra?: readonly Model[]): Model | undefined {
  const wanted = name.trim().toLowerCase();
  return listModels(extra).find((model) => model.name.toLowerCase() === wanted);
}
