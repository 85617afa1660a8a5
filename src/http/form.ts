import { RequestError } from "../input/errors.ts";

export interface FormPart {
  field: string;
  /** Missing for a part that is no file. */
  fileName?: string;
  bytes: Uint8Array;
}

/** The parts of a multipart form. `type` is its content type, which holds the boundary. */
export async function parseForm(body: Uint8Array, type: string): Promise<FormPart[]> {
  const response = new Response(body as Uint8Array<ArrayBuffer>, { headers: { "content-type": type } });
  const form = await response.formData().catch(() => {
    throw new RequestError("unreadable", "The body is a form that is damaged or cut off. Send it again.");
  });
  return Promise.all(
    Array.from(form, async ([field, part]) =>
      typeof part === "string"
        ? { field, bytes: new TextEncoder().encode(part) }
        : { field, fileName: part.name, bytes: new Uint8Array(await part.arrayBuffer()) },
    ),
  );
}
