import { autoArimaModel } from "./arima/index.ts";
import { averageModel } from "./average/index.ts";
import { bvarModel } from "./bvar/index.ts";
import { ensembleModel } from "./ensemble/index.ts";
import { etsModel } from "./ets/index.ts";
import { marsModel } from "./mars/index.ts";
import type { Model } from "./model.ts";
import { whyNotAModel } from "./shape.ts";
import { varModel } from "./var/index.ts";

/** The built-in models. */
export const models: readonly Model[] = [
  varModel,
  autoArimaModel,
  etsModel,
  marsModel,
  averageModel,
  bvarModel,
  ensembleModel,
];

/** A list for each call of `registerModels`, since two workers in one process may load the same plug-ins. */
const registrations = new Set<readonly Model[]>();
let registered: readonly Model[] = models;

const keyOf = (name: string): string => name.trim().toLowerCase();

export function isBuiltIn(model: Model): boolean {
  return models.includes(model);
}

/** Why a value cannot be added to the `known` models, if it cannot. */
export function whyUnusable(candidate: unknown, known: readonly Model[]): string | undefined {
  const fault = whyNotAModel(candidate);
  if (fault) return fault;
  const { name } = candidate as Model;
  const holder = known.find((model) => model !== candidate && keyOf(model.name) === keyOf(name));
  if (!holder) return undefined;
  const kind = isBuiltIn(holder) ? "the built-in model" : "the model";
  return `the name "${name}" is in use by ${kind} "${holder.name}". Names must differ in more than letter case`;
}

function extend(known: readonly Model[], added: readonly Model[]): Model[] {
  const all = [...known];
  for (const [index, model] of added.entries()) {
    const fault = whyUnusable(model, all);
    if (fault) throw new TypeError(`Cannot use models[${index}]: ${fault}.`);
    if (!all.includes(model)) all.push(model);
  }
  return all;
}

/**
 * Every model that a request can name: the built-in ones, the caller's own, then the plug-ins under other names.
 * Throws a TypeError if one of the caller's is no model, or has the name of a built-in one or of another of its own.
 */
export function listModels(extra: readonly Model[] = []): readonly Model[] {
  if (extra.length === 0) return registered;
  const chosen = extend(models, extra);
  const names = new Set(chosen.map(({ name }) => keyOf(name)));
  return [...chosen, ...registered.filter(({ name }) => !names.has(keyOf(name)))];
}

/** Finds a model by its name, in any letter case. */
export function findModel(name: string, extra?: readonly Model[]): Model | undefined {
  const wanted = keyOf(name);
  return listModels(extra).find((model) => keyOf(model.name) === wanted);
}

/** Lets requests in this thread name these models too. Returns a function that takes them out again. */
export function registerModels(plugins: readonly Model[]): () => void {
  registered = extend(registered, plugins);
  const registration = [...plugins];
  registrations.add(registration);
  return () => {
    registrations.delete(registration);
    registered = [...new Set([models, ...registrations].flat())];
  };
}
