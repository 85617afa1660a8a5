import { InvalidArgumentError } from "commander";

const MOST_THREADS = 256;

/** Reads the value of `--threads`. */
export function parseThreads(text: string): number {
  const count = Number(text);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_THREADS) return count;
  throw new InvalidArgumentError(`Use a whole number from 1 to ${MOST_THREADS}.`);
}
