import { invalid } from "../../input/errors.ts";
import { unreadable } from "../errors.ts";
import { checkLimit } from "../limits.ts";
import { countOf, quote } from "../words.ts";

/** Parses one JSON document, or one a line into an array. */
export function parseJson(source: string): unknown {
  const { complete, text } = scan(source);
  try {
    return JSON.parse(text);
  } catch (error) {
    const lines = text.split("\n").filter((line) => line.trim() !== "");
    if (lines.length > 1 && /^\s*\{.*\}\s*$/.test(lines[0])) return parseLines(text);
    if (!complete) throw unreadable("The JSON is cut off before its end. Send the whole file.");
    const reason = (error as Error).message;
    const position = /position (\d+)/.exec(reason)?.[1];
    const line = position === undefined ? "" : ` on line ${lineAt(text, Number(position))}`;
    throw unreadable(`The JSON has a mistake${line}: ${reason}. Correct it and send it again.`);
  }
}

function parseLines(text: string): unknown[] {
  return text.split("\n").flatMap((line, index): unknown[] => {
    try {
      return line.trim() === "" ? [] : [JSON.parse(line)];
    } catch {
      throw unreadable(`Line ${index + 1} is not JSON, or is cut off: ${quote(line)}. Correct it and send it again.`);
    }
  });
}

function lineAt(text: string, index: number): number {
  return countOf("\n", text.slice(0, index)) + 1;
}

/**
 * Refuses deep nesting before it is parsed, and repeated keys, of which JSON.parse would silently keep the last.
 * Tells whether every string and bracket is closed, and turns Python's bare NaN into null.
 */
function scan(text: string): { complete: boolean; text: string } {
  const open: (Set<string> | undefined)[] = [];
  const pieces: string[] = [];
  let pieceStart = 0;
  let items = 0;
  let stringStart = 0;
  let stringEnd = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      stringStart = at + 1;
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === "\\") at++;
      if (at >= text.length) return { complete: false, text };
      stringEnd = at;
    } else if (character === "{" || character === "[") {
      checkLimit(open.push(character === "{" ? new Set() : undefined), "nesting", "levels of nesting");
    } else if (character === "}" || character === "]") {
      open.pop();
    } else if (character === "N" && text.startsWith("NaN", at)) {
      pieces.push(text.slice(pieceStart, at));
      pieceStart = at + "NaN".length;
    } else if (character === ",") {
      checkLimit(++items, "cells", "items");
    } else if (character === ":" && stringEnd > 0) {
      const key = text.slice(stringStart, stringEnd);
      if (open.at(-1)?.has(key)) {
        throw invalid(`The key ${quote(key)} stands twice in one object, on line ${lineAt(text, at)}. Remove one.`);
      }
      open.at(-1)?.add(key);
      stringEnd = 0;
    }
  }
  return { complete: open.length === 0, text: [...pieces, text.slice(pieceStart)].join("null") };
}
