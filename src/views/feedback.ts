import type { Content } from "./html.ts";

/** A form that was not carried out, so that it can be shown again as it was filled in. */
export interface SentForm {
  action: string;
  fields: Record<string, string>;
  /** Its files, which the service holds for a while so that nobody has to choose them again. */
  held?: { id: string; files: { field: string; name: string }[] };
}

/** What a page says about the form that was just sent from it. */
export interface Feedback {
  done?: Content;
  warning?: Content;
  error?: string;
  sent?: SentForm;
}

/** The fields that every form may have. */
export const ACTION_FIELD = "do";
export const HELD_FIELD = "held";

/** The field that asks for the held files of `field` to be used. */
export const reuseField = (field: string): string => `reuse_${field}`;
