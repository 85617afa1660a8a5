import { findModel } from "../../models/registry.ts";
import { messageOf } from "../../queue/errors.ts";
import { loadPlugins } from "../../worker/plugins.ts";
import { checksFor } from "./checks.ts";

export interface ContractSetup {
  name: string;
  modelsDir?: string;
}

/** Gives a function that runs a check by its place in the list, and returns its complaint or null. */
export default async function prepare({ name, modelsDir }: ContractSetup): Promise<(index: number) => string | null> {
  await loadPlugins(modelsDir);
  const model = findModel(name);
  if (!model) throw new Error(`the model "${name}" did not load in a thread`);
  return (index) => {
    try {
      checksFor(model)[index].run(model);
      return null;
    } catch (error) {
      return messageOf(error);
    }
  };
}
