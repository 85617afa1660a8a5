import type { Projection } from "./output.ts";

/** A projection as JSON, a series a line, in pieces so that a large one is never held as one text. */
export function* projectionJson({ series, ...rest }: Projection): Generator<string> {
  yield `${JSON.stringify(rest).slice(0, -1)},"series":[`;
  for (const [index, one] of series.entries()) yield `${index > 0 ? "," : ""}\n${JSON.stringify(one)}`;
  yield "\n]}\n";
}
