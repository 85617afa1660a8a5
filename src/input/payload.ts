import { RequestError } from "./errors.ts";
import { checkNesting, type Fields, isFields, nestedTooDeeply, parseJson } from "./json.ts";
import { LIMITS, REQUEST_TOO_LARGE } from "./limits.ts";
import { decodeBase64, decodeText } from "./text.ts";
import { describeValue, listSome, quote } from "./wording.ts";

/** The keys under which PDI and queue clients usually wrap requests. */
export const WRAPPER_KEYS = ["data", "", "payload"] as const;

/** The payload that the splitter emits for a list without its closing bracket, so that a failure reports it. */
export const UNCLOSED_LIST = "[";

/** Text that starts as JSON does, or that is base64 and longer than any name. */
const ENCODED_REQUEST = /^\s*(?:[{[]|[\w+/-]{60})/;

const BASE64_OF_OBJECT = /^\s*e[wy]/;

/** Bounds the work on a row with a great many long fields. */
const ROW_FIELDS_TRIED = 20;

const NOT_TEXT = /[^\t\n\r -\uffff]/;

function unreadable(cause: string): RequestError {
  return new RequestError("unreadable", `${cause} Send one whole request as JSON, or as base64 of JSON.`);
}

/** Takes off one layer of quotes, JSON or base64. */
function decodeTextLayer(raw: string): unknown {
  if (raw.length > LIMITS.requestBytes) throw new RequestError("too_large", REQUEST_TOO_LARGE);
  const text = raw.trim();
  if (text === "") throw unreadable("The request is empty.");
  if (text === UNCLOSED_LIST)
    throw unreadable("The list is cut off before its closing bracket, so requests may be lost.");
  const [first] = text;
  if (first === "{" || first === "[" || first === '"') {
    const value = parseJson(text);
    if (!(value instanceof SyntaxError)) return value;
    if (first !== '"') throw unreadable(`The request is cut off or is not valid JSON: ${quote(value.message)}.`);
  }
  // Quotes that are not JSON's: single ones, or double ones around wrapped lines or a CSV field.
  if ((first === '"' || first === "'") && text.length > 1 && text.endsWith(first)) {
    return text.slice(1, -1).replaceAll(first + first, first);
  }
  const bytes = decodeBase64(text);
  const decoded = bytes && decodeText(bytes).trim();
  if (decoded && /^(?:[{["]|[\w+/-]{16})/.test(decoded) && !NOT_TEXT.test(decoded.slice(0, 16))) return decoded;
  throw unreadable(`The request is neither JSON nor base64 of JSON: it starts with ${quote(text, 40)}.`);
}

/** The key of a wrapper's content. A request with an unknown field of such a name is not a wrapper. */
function wrapperKey(fields: Fields): string | undefined {
  if (Object.hasOwn(fields, "model_name") || Object.hasOwn(fields, "outcome")) return undefined;
  const usual = WRAPPER_KEYS.find((key) => Object.hasOwn(fields, key));
  if (usual !== undefined) return usual;
  // PDI's user names the block and the field, so a lone key of any name may hold requests.
  const keys = Object.keys(fields);
  return keys.length === 1 && mayHoldRequests(fields[keys[0]]) ? keys[0] : undefined;
}

function mayHoldRequests(content: unknown): boolean {
  const first = Array.isArray(content) ? content[0] : content;
  return typeof first === "string" ? ENCODED_REQUEST.test(first) : isFields(first);
}

/** The request in one field of a PDI row, whose other fields, such as an id, are ignored. */
function requestInRow(row: Fields, layer: number): Fields | undefined {
  if (Object.hasOwn(row, "model_name") && Object.hasOwn(row, "outcome")) return undefined;
  const found = new Map<string, Fields>();
  let damage: RequestError | undefined;
  for (const [key, content] of Object.entries(row)
    .filter(([, value]) => mayHoldRequests(value))
    .slice(0, ROW_FIELDS_TRIED)) {
    try {
      const inner = unwrapLayers(content, layer + 1);
      if (!Array.isArray(inner) && Object.hasOwn(inner, "model_name")) found.set(key, inner);
    } catch (error) {
      if (!(error instanceof RequestError) || error.code === "too_large") throw error;
      // A long id or a hash is no request, but a cut-off request should be reported as one.
      if (typeof content === "string" && BASE64_OF_OBJECT.test(content)) damage ??= error;
    }
  }
  if (found.size > 1) {
    const keys = listSome([...found.keys()].map((key) => quote(key)));
    throw new RequestError("invalid_request", `The row holds a request in each of ${keys}. Send one request a row.`);
  }
  if (found.size === 0 && damage) throw damage;
  return found.values().next().value;
}

function unwrapLayers(payload: unknown, firstLayer: number): Fields | unknown[] {
  let value = payload;
  for (let layer = firstLayer; layer <= LIMITS.nesting; layer++) {
    if (typeof value === "string") value = decodeTextLayer(value);
    else if (value instanceof Uint8Array) {
      if (value.length > LIMITS.requestBytes) throw new RequestError("too_large", REQUEST_TOO_LARGE);
      value = decodeText(value);
    } else if (Array.isArray(value)) {
      if (value.length !== 1) return value;
      value = value[0];
    } else if (isFields(value)) {
      const key = wrapperKey(value);
      if (key === undefined) return requestInRow(value, layer) ?? value;
      value = value[key];
    } else throw unreadable(`The request is ${value === undefined ? "missing" : describeValue(value)}.`);
  }
  throw nestedTooDeeply();
}

/** Takes off encodings and wrappers, down to a request's fields or to a list of none or several requests. */
export function unwrap(payload: unknown): Fields | unknown[] {
  if (typeof payload === "object" && payload !== null) checkNesting(payload);
  return unwrapLayers(payload, 0);
}

/** The fields of the one request in a payload. */
export function readPayload(payload: unknown): Fields {
  const content = unwrap(payload);
  if (!Array.isArray(content)) return content;
  throw new RequestError(
    "invalid_request",
    `The payload holds a list of ${content.length} items where one request is expected. Send one request a job, or submit the list as a batch.`,
  );
}
