import { type Command, InvalidArgumentError, Option } from "commander";

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

export interface FitOptions {
  examples: number;
  shares?: number[];
}

/** Adds what `fit.ts` and `validate.ts` both take. */
export function withFitOptions(command: Command): Command {
  const shares = new Option("--shares <list>", "each file's share of the examples, such as 3,2,2,1; equal by default");
  return command
    .argument("<files...>", "datasets, in any layout that an upload may have")
    .option("--examples <count>", "cases to fit to", positiveInteger, 60_000)
    .addOption(shares.argParser((text) => text.split(",").map(positiveInteger)));
}

/** Runs a command that takes files, and prints a failure without its stack. */
export function runOnFiles<Options>(command: Command, action: (files: string[], options: Options) => void): void {
  command.parse();
  try {
    action(command.processedArgs[0], command.opts() as Options);
  } catch (error) {
    command.error((error as Error).message);
  }
}
