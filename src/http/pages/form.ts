import type { FastifyRequest } from "fastify";
import { DATASET_LIMITS } from "../../datasets/limits.ts";
import { parseMonth, parseNumber } from "../../datasets/rows.ts";
import { invalid, RequestError } from "../../input/errors.ts";
import { isoMonth } from "../../input/months.ts";
import { quote } from "../../input/wording.ts";
import { type FormFile, holdFiles, readHeldFiles, releaseFiles } from "../../queue/held-files.ts";
import { nameSchema } from "../../queue/ids.ts";
import type { Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import { ACTION_FIELD, HELD_FIELD, reuseField, type SentForm } from "../../views/feedback.ts";
import { runInBackground } from "../background-pool.ts";
import { readUploadBody } from "../body.ts";

/** A form without files. */
const PLAIN_BYTES = 4 * 2 ** 20;

/** A form that a page has sent. Its readers refuse a bad field by its `label`, which is what the analyst sees. */
export class PostedForm {
  readonly #fields: Record<string, string>;
  #files: FormFile[];
  /** The files came with this request, as opposed to having been held. */
  readonly #hasNewFiles: boolean;

  constructor(fields: Record<string, string>, files: FormFile[]) {
    this.#fields = fields;
    this.#files = files;
    this.#hasNewFiles = files.length > 0;
  }

  static async read(request: FastifyRequest): Promise<PostedForm> {
    const { bytes, formType } = await readUploadBody(request, DATASET_LIMITS.bytes);
    if (!formType) {
      if (bytes.length > PLAIN_BYTES) throw new RequestError("too_large", "The form is too large.");
      return new PostedForm(Object.fromEntries(new URLSearchParams(bytes.toString())), []);
    }
    const parts = await runInBackground("parseForm", bytes, formType);
    const texts = parts.filter(({ fileName }) => fileName === undefined);
    return new PostedForm(
      Object.fromEntries(texts.map((part) => [part.field, new TextDecoder().decode(part.bytes)])),
      // A file input that was left empty is sent as a file without a name.
      parts.flatMap(({ field, fileName: name, bytes }) => (name ? [{ field, name, bytes }] : [])),
    );
  }

  get action(): string {
    return this.text(ACTION_FIELD) ?? "";
  }

  /** Nothing for an empty field. */
  text(field: string): string | undefined {
    return this.#fields[field]?.trim() || undefined;
  }

  lines(field: string): string[] {
    return (this.text(field) ?? "").split(/\s*[\r\n]\s*/).filter(Boolean);
  }

  name(field: string, label: string, otherwise = ""): string {
    return validate(nameSchema, this.text(field) ?? otherwise, label);
  }

  /** As `2015-06`, also if it was written as `Jun 2015`. */
  month(field: string, label: string): string | undefined {
    const text = this.text(field);
    if (text === undefined) return undefined;
    const refusal = invalid(`${label}: ${quote(text, 40)} is not a month. Write it as 2015-06.`);
    // A year alone could mean its first month or its last, and in "Jun 26" the number could be a day.
    if (/^\d{1,5}$/.test(text) || !/\d{4}/.test(text)) throw refusal;
    try {
      const month = parseMonth(text);
      if (month !== undefined) return isoMonth(month);
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
    }
    throw refusal;
  }

  number(field: string, label: string): number | undefined {
    const text = this.text(field);
    if (text === undefined) return undefined;
    // In a file, a letter beside a number is a footnote. Here "5k" must not pass for 5.
    const value = /^[-+−–]?[\d.,]+ ?%?$/.test(text) ? parseNumber(text) : undefined;
    if (value === undefined) throw invalid(`${label}: ${quote(text, 40)} is not a number. Write it as 1200 or -2.5.`);
    return value;
  }

  files(field: string): FormFile[] {
    return this.#files.filter((file) => file.field === field);
  }

  /** Takes up the files from an earlier try, for the fields that ask for them and have no new ones. */
  async takeHeldFiles(store: Store): Promise<void> {
    const id = this.text(HELD_FIELD);
    const isWanted = (field: string): boolean => !!this.text(reuseField(field)) && this.files(field).length === 0;
    const wantsAny = Object.keys(this.#fields).some(
      (key) => key.startsWith(reuseField("")) && isWanted(key.slice(reuseField("").length)),
    );
    if (!id || !wantsAny) return;
    this.#files = [...this.#files, ...(await readHeldFiles(store, id)).filter(({ field }) => isWanted(field))];
  }

  async releaseHeldFiles(store: Store): Promise<void> {
    const id = this.text(HELD_FIELD);
    if (id) await releaseFiles(store, id);
  }

  /** The form without its files, for a page to show again. */
  get sent(): SentForm {
    return { action: this.action, fields: this.#fields };
  }

  /** The same with its files, which are held for the next try. */
  async hold(store: Store): Promise<SentForm> {
    if (this.#files.length === 0) return this.sent;
    if (this.#hasNewFiles) await this.releaseHeldFiles(store);
    const id = this.#hasNewFiles ? await holdFiles(store, this.#files) : (this.text(HELD_FIELD) as string);
    return { ...this.sent, held: { id, files: this.#files.map(({ field, name }) => ({ field, name })) } };
  }
}
