import { RequestError } from "../input/errors.ts";
import type { DatasetOptions } from "./options.ts";

/** What only the user can settle, in a form that a page can show. */
export interface Question {
  text: string;
  /** The option of the reader that takes the answer. */
  option: keyof DatasetOptions;
  /** Empty where the answer must be typed. */
  choices: { value: string; label: string }[];
}

/** A file that can be read in more than one way. Reading it again with the question's option settles it. */
export class AmbiguousFileError extends RequestError {
  readonly question: Question;

  constructor(code: RequestError["code"], message: string, question: Question) {
    super(code, message);
    this.question = question;
  }
}

/** Holds no monthly values. That refuses a file, but is only a note for one sheet or table among others. */
export class NoSeriesError extends RequestError {
  /** Set where there are values, but not by month. */
  readonly frequency?: string;

  constructor(code: RequestError["code"], message: string, frequency?: string) {
    super(code, message);
    this.frequency = frequency;
  }
}

export function unreadable(message: string): RequestError {
  return new RequestError("unreadable", message);
}

export function ambiguous(message: string, question: Question): AmbiguousFileError {
  return new AmbiguousFileError("invalid_request", message, question);
}

export function choicesOf(values: readonly string[]): Question["choices"] {
  return [...new Set(values)].filter((value) => value !== "").map((value) => ({ value, label: value }));
}

/** Runs a step, and makes sure that its refusal says which file or sheet it is about. */
export function withSource<Value>(source: string, step: () => Value): Value {
  try {
    return step();
  } catch (error) {
    if (error instanceof RequestError && !error.message.includes(source)) {
      error.message = `In ${source}: ${error.message}`;
    }
    throw error;
  }
}
