import type { Model } from "./model.ts";

export const models: readonly Model[] = [];

/** Finds a model by its name, in any letter case. */
export function findModel(name: string): Model | undefined {
  const wanted = name.trim().toLowerCase();
  return models.find((model) => model.name.toLowerCase() === wanted);
}
