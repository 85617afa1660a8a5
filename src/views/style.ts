import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { type Html, styleElement } from "./html.ts";

export interface StyleSheet {
  element: Html;
  /** The source by which a content security policy allows this sheet. */
  hash: string;
}

/** Sheets are written into the page, so that a report needs no other file. */
function readStyleSheet(...files: string[]): StyleSheet {
  const texts = files.map((file) => readFileSync(new URL(`./assets/${file}`, import.meta.url), "utf8"));
  // Comments and indents are dropped, and so are carriage returns, which a browser drops before it checks the hash.
  const css = texts.join("").replace(/\/\*.*?\*\/|\r|^ +/gms, "");
  return { element: styleElement(css), hash: `'sha256-${createHash("sha256").update(css).digest("base64")}'` };
}

export const BASE_STYLE = readStyleSheet("base.css");
export const SERVICE_STYLE = readStyleSheet("service.css", "forms.css", "projection.css");
