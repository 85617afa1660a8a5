/** JSON has no typed arrays, and would write an infinity as null, which is taken for a gap and filled. */
function keepNumbers(_key: string, value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
  return typeof value === "number" && Math.abs(value) === Number.POSITIVE_INFINITY ? String(value) : value;
}

function toJson(request: unknown): string {
  // A request in bytes goes as base64, which keeps its encoding.
  const value = request instanceof Uint8Array ? Buffer.from(request).toString("base64") : request;
  return JSON.stringify(value, keepNumbers) ?? "null";
}

const isIterable = (value: unknown): value is Iterable<unknown> | AsyncIterable<unknown> =>
  typeof value === "object" && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value);

/** What a caller submits, as the bytes of a file of requests. An iterable is read one request at a time. */
export async function* asRequestFile(requests: unknown): AsyncGenerator<Uint8Array> {
  if (requests instanceof Uint8Array) yield requests;
  else if (typeof requests === "string") yield Buffer.from(requests);
  else if (isIterable(requests)) {
    let separator = "[";
    for await (const request of requests) {
      yield Buffer.from(`${separator}${toJson(request)}`);
      separator = ",\n";
    }
    if (separator !== "[") yield Buffer.from("]");
  } else yield Buffer.from(toJson(requests));
}
