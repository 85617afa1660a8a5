import { unwrap } from "./decode/payload.ts";
import { decodeText } from "./decode/text.ts";
import type { RequestErrorCode } from "./errors.ts";

export interface InputItem {
  payload: string;
  refusal?: { code: RequestErrorCode; message: string };
}

export async function* splitRequests(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<InputItem> {
  const parts: Uint8Array[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  const text = decodeText(Buffer.concat(parts));
  let items: unknown[];
  try {
    const content = unwrap(text);
    items = Array.isArray(content) ? content : [text];
  } catch {
    items = text.split("\n").filter((line) => line.trim());
  }
  for (const item of items) yield { payload: typeof item === "string" ? item : JSON.stringify(item) };
}
