// Format 2 of a run. Packing works on the JSON text and knows no field, so any result comes back byte for byte.
//
//   1 byte    the format, 2
//   4 bytes   the length of the next part
//   deflate   the four texts, a line each, with a placeholder for each long array of numbers
//   the rest  those arrays, in order, as series.ts writes them
import { readFileSync } from "node:fs";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { assertReadable, PACKED_RUN_FORMAT } from "../../format.ts";
import { SeriesReader, SeriesWriter } from "./series.ts";

/** A run as JSON texts. */
export interface RunTexts {
  entry: string;
  /** The outcome's history, or empty. */
  observed: string;
  /** The standard form of a result that was delivered in the legacy one, else empty. */
  standard: string;
  /** The result as it was delivered. */
  result: string;
}

const HEADER_BYTES = 5;
/** JSON.stringify escapes control characters, so this one and the line break cannot be in a text. */
const PLACEHOLDER = "\u0001";
const NUMBER_ARRAY = /\[[-\d.,]{23,}\]/g;
const SHORTEST_SERIES = 12;

/** The words that most runs have, which deflate refers to. It is part of the format: a change makes runs unreadable. */
const dictionary = Buffer.from(
  readFileSync(new URL("./dictionary.txt", import.meta.url), "utf8")
    .replace(/\r?\n/g, "")
    .replaceAll("@", PLACEHOLDER),
);
/** zlib's default tables are made for long texts, and clearing them would take longer than the work. */
const DEFLATE_OPTIONS = { dictionary, windowBits: 13, memLevel: 5, chunkSize: 2048 };

/** A match may lie inside a string, so it counts only if its numbers give the same text again. */
function parseSeries(text: string): number[] | undefined {
  try {
    const values: number[] = JSON.parse(text);
    // Whole numbers have one spelling, but for -0.
    const isExact = !/\.|-0/.test(text) || JSON.stringify(values) === text;
    return isExact && values.length >= SHORTEST_SERIES ? values : undefined;
  } catch {
    return undefined;
  }
}

export function packRun({ entry, observed, standard, result }: RunTexts): Buffer {
  const texts = [entry, observed, standard, result];
  if (texts.some((text) => text.includes(PLACEHOLDER) || text.includes("\n"))) {
    throw new Error("Only compact JSON can be packed.");
  }
  const series = new SeriesWriter();
  const outline = texts.join("\n").replace(NUMBER_ARRAY, (text) => {
    const values = parseSeries(text);
    return values && series.write(values) ? PLACEHOLDER : text;
  });
  const deflated = deflateRawSync(outline, DEFLATE_OPTIONS);
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt8(PACKED_RUN_FORMAT, 0);
  header.writeUInt32BE(deflated.length, 1);
  return Buffer.concat([header, deflated, series.finish()]);
}

/** With `entryOnly` the other texts are left empty, which is several times faster. */
export function unpackRun(packed: Buffer, entryOnly = false): RunTexts {
  assertReadable(packed[0], "A packed run", PACKED_RUN_FORMAT);
  const seriesStart = HEADER_BYTES + packed.readUInt32BE(1);
  const outline = inflateRawSync(packed.subarray(HEADER_BYTES, seriesStart), {
    dictionary,
    chunkSize: 4096,
  }).toString();
  const series = new SeriesReader(packed.subarray(seriesStart));
  const [entry, observed = "", standard = "", result = ""] = (entryOnly ? outline.split("\n", 1)[0] : outline)
    .replaceAll(PLACEHOLDER, () => JSON.stringify(series.read()))
    .split("\n");
  return { entry, observed, standard, result };
}
