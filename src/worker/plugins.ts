import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { isMainThread } from "node:worker_threads";
import type { Model } from "../models/model.ts";
import { listModels, registerModels, whyUnusable } from "../models/registry.ts";
import { containPlugins, withStdoutDiverted } from "./plugins-output.ts";

/** Leaves out hidden files, such as editors' lock files and the `._` files of macOS. */
const PLUGIN_FILE = /^[^.].*\.m?js$/;
/** Less than the allowance that a thread gets to start. */
const LOAD_LIMIT_MS = 20_000;

export interface Plugins {
  /** The file that each model came from. */
  files: ReadonlyMap<Model, string>;
  /** Takes the models out of the registry. */
  unload(): void;
}

const causeOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

function listFiles(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => PLUGIN_FILE.test(name))
      .sort()
      .map((name) => join(folder, name))
      .filter((file) => !statSync(file, { throwIfNoEntry: false })?.isDirectory());
  } catch (error) {
    throw new Error(`Cannot read MODELS_DIR ${folder}: ${causeOf(error)}`);
  }
}

async function importDefault(file: string): Promise<unknown> {
  let timer: NodeJS.Timeout | undefined;
  const tooLate = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(`it was still loading after ${LOAD_LIMIT_MS / 1000} s`), LOAD_LIMIT_MS);
  });
  try {
    const { default: exported } = await Promise.race([import(pathToFileURL(file).href), tooLate]);
    // This is how TypeScript writes a default export in CommonJS.
    return exported?.__esModule ? exported.default : exported;
  } finally {
    clearTimeout(timer);
  }
}

async function loadFile(file: string, earlier: Plugins["files"]): Promise<Model> {
  const refusal = (cause: string): Error => new Error(`Cannot load the plug-in ${file}: ${cause.replace(/\.$/, "")}.`);
  const model = await importDefault(file).catch((error) => {
    throw refusal(String(error));
  });
  if (model === undefined) throw refusal("it has no default export. Write `export default` before the model");
  const fault = whyUnusable(model, listModels());
  if (fault) throw refusal(fault);
  for (const [other, otherFile] of earlier) {
    const clash = whyUnusable(model, [other]);
    if (clash) throw refusal(`${clash}. The other is in ${otherFile}`);
  }
  return model as Model;
}

/**
 * Adds the models in a folder to this thread's registry. Call it at start-up, and in each thread that calculates.
 *
 * In the main thread, a faulty file is an error that names it. A thread may start days later, when the folder has
 * changed, so there the file is reported and left out, and the other models keep working.
 */
export async function loadPlugins(folder: string | undefined): Promise<Plugins> {
  const files = new Map<Model, string>();
  if (!folder) return { files, unload() {} };
  if (!isMainThread) containPlugins();

  function onFault(error: unknown): void {
    if (isMainThread) throw error;
    console.error(causeOf(error));
  }
  await withStdoutDiverted(async () => {
    for (const file of listFiles(resolve(folder))) {
      await loadFile(file, files).then((model) => files.set(model, file), onFault);
    }
  }).catch(onFault);
  return { files, unload: registerModels([...files.keys()]) };
}
