import type { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import type { FastifyRequest } from "fastify";
import { RequestError } from "../input/errors.ts";
import { parseJson } from "../input/json.ts";
import { asBuffer } from "../input/text.ts";
import { HttpError } from "./errors.ts";
import { parseForm } from "./form.ts";

/** A form is unpacked in memory. */
const FORM_BYTES = 32 * 2 ** 20;

function tooLarge(limit: number): RequestError {
  return new RequestError("too_large", `The body may have ${limit} bytes at most. Send it in parts.`);
}

/** The bytes that have arrived first, which stay in the stream. None if the body is empty or cut off. */
function peek(raw: Readable): Promise<Buffer> {
  return new Promise((resolve) => {
    const look = (): void => {
      raw.off("readable", look).off("end", look).off("close", look);
      const head: Buffer | null = raw.read();
      if (head) raw.unshift(head);
      resolve(head ?? Buffer.alloc(0));
    };
    if (raw.destroyed || raw.readableEnded) look();
    else raw.on("readable", look).on("end", look).on("close", look);
  });
}

/** The server drops the parsed Content-Type, so this looks at the headers as they came. */
function formType({ raw: { rawHeaders } }: FastifyRequest): string | undefined {
  return rawHeaders.find(
    (value, at) => /^content-type$/i.test(rawHeaders[at - 1]) && /^multipart\/form-data/i.test(value),
  );
}

function decompressed({ raw, headers }: FastifyRequest, head: Buffer): Readable {
  const encoding = headers["content-encoding"]?.toLowerCase() ?? "";
  if (/\b(br|deflate|compress|zstd)\b/.test(encoding)) {
    throw new HttpError(415, "unreadable", "Send the body plain or with Content-Encoding: gzip.");
  }
  if (!/\bgzip\b/.test(encoding) && !(head[0] === 0x1f && head[1] === 0x8b)) return raw;
  const gunzip = createGunzip();
  raw.on("error", (error) => gunzip.destroy(error));
  return raw.pipe(gunzip);
}

/** Stopping early leaves the connection open for the answer. */
async function* chunksOf(request: FastifyRequest, head: Buffer, limit: number): AsyncGenerator<Buffer> {
  const stream = decompressed(request, head);
  let bytes = 0;
  try {
    for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
      bytes += chunk.length;
      if (bytes > limit) break;
      yield chunk;
    }
  } catch {
    throw new RequestError(
      "unreadable",
      "The body was cut off, or is not the gzip that it claims to be. Send it again.",
    );
  } finally {
    request.raw.unpipe();
  }
  if (bytes > limit) throw tooLarge(limit);
}

async function whole(chunks: AsyncIterable<Buffer>): Promise<Buffer<ArrayBuffer>> {
  const all: Buffer[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

/** What `curl -F` or a file upload wraps in a form. */
async function onlyPart(body: Buffer<ArrayBuffer>, type: string): Promise<Buffer> {
  const parts = await parseForm(body, type);
  if (parts.length === 1) return asBuffer(parts[0].bytes);
  throw new RequestError("unreadable", "The body is a form, but not of one file. Send the file itself as the body.");
}

async function open(request: FastifyRequest, limit: number): Promise<{ head: Buffer; type?: string }> {
  if (Number(request.headers["content-length"]) > limit) throw tooLarge(limit);
  const head = await peek(request.raw);
  return { head, type: head.toString("latin1", 0, 2) === "--" ? formType(request) : undefined };
}

/** The whole body out of its gzip and, if it is a form, the content type that `parseForm` needs. */
export async function readUploadBody(
  request: FastifyRequest,
  limit: number,
): Promise<{ bytes: Buffer; formType?: string }> {
  const { head, type } = await open(request, limit);
  return { bytes: await whole(chunksOf(request, head, limit)), formType: type };
}

/** The body as it arrives, whatever its content type, and out of its gzip or its form. */
export async function* streamBody(request: FastifyRequest, limit: number): AsyncGenerator<Buffer> {
  const { head, type } = await open(request, limit);
  if (type) yield onlyPart(await whole(chunksOf(request, head, Math.min(limit, FORM_BYTES))), type);
  else yield* chunksOf(request, head, limit);
}

export function readBody(request: FastifyRequest, limit: number): Promise<Buffer> {
  return whole(streamBody(request, limit));
}

/** An empty body counts as `{}`. */
export async function readJsonBody(request: FastifyRequest, limit: number): Promise<unknown> {
  const text = new TextDecoder().decode(await readBody(request, limit)).trim();
  const value = parseJson(text || "{}");
  if (value instanceof SyntaxError) throw new RequestError("unreadable", "The body is not JSON.");
  return value;
}
