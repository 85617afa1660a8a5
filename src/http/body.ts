import type { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import type { FastifyRequest } from "fastify";
import { RequestError } from "../pipeline/errors.ts";
import { HttpError } from "./errors.ts";

function tooLarge(limit: number): RequestError {
  return new RequestError("too_large", `The body may have ${limit} bytes at most. Send it in parts.`);
}

function decompressed({ raw, headers }: FastifyRequest): Readable {
  const encoding = headers["content-encoding"]?.toLowerCase() ?? "";
  if (/\b(br|deflate|compress|zstd)\b/.test(encoding)) {
    throw new HttpError(415, "unreadable", "Send the body plain or with Content-Encoding: gzip.");
  }
  if (!/\bgzip\b/.test(encoding)) return raw;
  const gunzip = createGunzip();
  raw.on("error", (error) => gunzip.destroy(error));
  return raw.pipe(gunzip);
}

/** The body as it arrives, whatever its content type. Stopping early leaves the connection open for the answer. */
export async function* streamBody(request: FastifyRequest, limit: number): AsyncGenerator<Buffer> {
  if (Number(request.headers["content-length"]) > limit) throw tooLarge(limit);
  const stream = decompressed(request);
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

export async function readBody(request: FastifyRequest, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of streamBody(request, limit)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** An empty body counts as `{}`. */
export async function readJsonBody(request: FastifyRequest, limit: number): Promise<unknown> {
  const text = new TextDecoder().decode(await readBody(request, limit)).trim();
  try {
    return JSON.parse(text || "{}");
  } catch {
    throw new RequestError("unreadable", "The body is not JSON.");
  }
}
