import { type Command, InvalidArgumentError } from "commander";
import { isoMonth, parseMonth } from "../../input/months.ts";

/** The flags that every command which makes a projection has. */
export interface ProjectionFlags {
  hierarchy?: string;
  adjustments?: string;
  baseDate?: string;
  model?: string;
  select?: string[];
  exclude?: string[];
  skipPastAdjustments?: boolean;
  out?: string[];
}

export interface ProjectFlags extends ProjectionFlags {
  previous?: string;
  threads?: number;
}

/** Lower counters are years or slips: 12000 is January 1000. */
const COUNTERS = { least: 12_000, most: 119_999 };

function parseBaseDate(text: string): string {
  const month = parseMonth(text);
  if (month === undefined || month < COUNTERS.least || month > COUNTERS.most)
    throw new InvalidArgumentError("Write it as 2015-06.");
  return isoMonth(month);
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function withOutFlag(command: Command): Command {
  return command.option("--out <file>", "write a .xlsx, .csv, .json or .html file; may be repeated", collect);
}

export function withProjectionFlags(command: Command): Command {
  return withOutFlag(command)
    .option("--hierarchy <file>", "series,parent[,title,grouping] (default: found from the names and the history)")
    .option("--adjustments <file>", "series,type,month,until,value,note")
    .option(
      "--base-date <month>",
      "the last month to use, as 2015-06 (default: the last that most series have)",
      parseBaseDate,
    )
    .option("--model <name>", "any model or plug-in (default: Ensemble)")
    .option("--select <name>", "project only this name or title, in which * is any text; may be repeated", collect)
    .option("--exclude <name>", "leave out this name or title, in which * is any text; may be repeated", collect)
    .option(
      "--skip-past-adjustments",
      "skip changes and targets that the base date has passed, and do not refuse them",
    );
}
