import { withSource } from "../../datasets/errors.ts";
import { plural, quote } from "../../input/wording.ts";
import { readAdjustmentsFile, readHierarchyFile } from "../../projection/files.ts";
import { findProjection, type ProjectionRecord } from "../../queue/projections/records.ts";
import { validate } from "../../queue/validate.ts";
import { pageHref } from "../../views/links.ts";
import type { Question } from "../../views/question.ts";
import { startProjection, startRequestSchema } from "../../worker/projections/start.ts";
import type { PostedForm } from "./form.ts";
import type { Action } from "./page.ts";

/** What `read` makes of a field's file, if it has one. A refusal names the file. */
export function readFormFile<Rows>(
  form: PostedForm,
  field: string,
  read: (bytes: Uint8Array) => Rows,
): Rows | undefined {
  const [file] = form.files(field);
  return file && withSource(quote(file.name), () => read(file.bytes));
}

function takeOver({ name, dataset }: ProjectionRecord): Question {
  return {
    title: "That name is taken",
    text: `There is already a projection ${quote(name)}, of the dataset ${quote(dataset)}.`,
    field: "options_of",
    choices: [
      { value: name, label: "Use it", hint: "Run it with this dataset and these options. It keeps its adjustments." },
    ],
    typed: { field: "name", label: "Or make a new one, under another name" },
  };
}

function replaceTable({ name }: ProjectionRecord, baseMonth: string): Question {
  return {
    title: "Replace the current table?",
    text: `A run from ${baseMonth} would take the place of the table of ${quote(name)}, and the next run's revisions would be counted from it.`,
    field: "base_date_of",
    choices: [{ value: name, label: "Replace", hint: "Run this projection from that month." }],
    typed: { field: "name", label: "Or try it in a new one, under another name" },
  };
}

function replaceAdjustments({ name, adjustments, version }: ProjectionRecord): Question {
  return {
    title: "Replace the adjustments?",
    text: `The projection ${quote(name)} has ${plural(adjustments.length, "adjustment")}. To add the file's to them, cancel, and use "Add from a file" on its page of adjustments.`,
    field: "adjustments_version",
    choices: [{ value: String(version), label: "Replace", hint: "Keep only the adjustments that are in the file." }],
  };
}

/** The field `options_of` names the projection whose options the form showed, and so may change. */
export const project: Action = async (visit, form) => {
  const dataset = form.name("dataset", "Dataset");
  const name = form.name("name", "Name", dataset);
  const given = {
    dataset,
    model: form.text("model"),
    base_date: form.month("base_date", "Base month"),
    select: form.lines("select"),
    exclude: form.lines("exclude"),
    hierarchy: readFormFile(form, "hierarchy", readHierarchyFile) ?? (form.text("forget_hierarchy") ? [] : undefined),
    adjustments: readFormFile(form, "adjustments", readAdjustmentsFile),
    adjustments_version: form.number("adjustments_version", "The version"),
  };
  const request = validate(startRequestSchema, given);
  const stored = await findProjection(visit.store, name);
  if (stored && form.text("options_of") !== name) return { question: takeOver(stored) };
  if (stored && given.base_date && form.text("base_date_of") !== name) {
    return { question: replaceTable(stored, given.base_date) };
  }
  if (stored?.adjustments.length && request.adjustments && request.adjustments_version !== stored.version) {
    return { question: replaceAdjustments(stored) };
  }
  // A copy under a new name has all the options that the form showed, and those include the stored hierarchy.
  const shown = stored ? undefined : await findProjection(visit.store, form.text("options_of") ?? name);
  await startProjection(visit, name, { ...request, hierarchy: request.hierarchy ?? shown?.options.hierarchy });
  return { goTo: pageHref("projection", { name }) };
};
