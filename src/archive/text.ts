// PostgreSQL's text and jsonb cannot hold a NUL character or half of a surrogate pair, and users' text may have both.
// Columns get U+FFFD in their place. The packed run keeps the original.
import { digestOf } from "../queue/ids.ts";

const REPLACEMENT = "\ufffd";
/** An index entry has at most 2,704 bytes. */
const LONGEST_ID = 500;

export function storableText(text: string): string {
  return text.replace(/[\0\p{Cs}]/gu, REPLACEMENT);
}

/** For the output of JSON.stringify, which escapes a surrogate only if it is alone. */
export function storableJson(json: string): string {
  return json.replace(/\\(?:\\|u0000|ud[89a-f]..)/g, (escaped) => (escaped === "\\\\" ? escaped : REPLACEMENT));
}

/** Another producer's job id may be any text. One that has to be changed ends in its digest, and so stays unique. */
export function storableId(id: string): string {
  const storable = storableText(id.slice(0, LONGEST_ID));
  return storable === id ? id : `${storable}#${digestOf(id)}`;
}
