import { AmbiguousFileError } from "../../datasets/errors.ts";
import { datasetOptionsSchema } from "../../datasets/options.ts";
import { invalid } from "../../input/errors.ts";
import { quote } from "../../input/wording.ts";
import { type DatasetInfo, listDatasetVersions, pinDataset } from "../../queue/datasets.ts";
import { validate } from "../../queue/validate.ts";
import { dateTime, fixed } from "../../views/format.ts";
import { pageHref } from "../../views/links.ts";
import type { Question } from "../../views/question.ts";
import { optionLabel } from "../../views/upload-form.ts";
import { uploadDataset } from "../dataset-upload.ts";
import type { Action } from "./page.ts";

/** In code points, each of which may take two of a name's 200 characters. */
const LONGEST_DEFAULT_NAME = 100;

function nameOfFile(fileName: string): string {
  const bare = fileName.replace(/(\.(csv|tsv|txt|json|xlsx?|zip|gz))+$/i, "").replace(/[\p{Cc}\p{Cs}]/gu, " ");
  return [...bare].slice(0, LONGEST_DEFAULT_NAME).join("").trim() || "dataset";
}

function mergeOrReplace({ name, series_count, uploaded_at }: DatasetInfo): Question {
  return {
    title: "Merge or replace?",
    text: `There is already a dataset ${quote(name)}, with ${fixed(series_count)} series, uploaded ${dateTime(uploaded_at)}.`,
    field: "existing",
    choices: [
      {
        value: "merge",
        label: "Merge",
        hint: "Add the new months and series, and take revised values. The rest stays.",
      },
      { value: "replace", label: "Replace", hint: "Keep only what is in the new files." },
    ],
    typed: { field: "name", label: "Or keep both, under another name" },
  };
}

export const upload: Action = async ({ store }, form) => {
  const files = form.files("files");
  if (files.length === 0) throw invalid("Choose at least one file.");
  const name = form.name("name", "Name", nameOfFile(files[0].name));
  const given = Object.keys(datasetOptionsSchema.shape).map((option) => [option, form.text(option)]);
  const options = validate(datasetOptionsSchema, Object.fromEntries(given.filter(([, value]) => value)));
  const existing = await pinDataset(store, name);
  const answer = form.text("existing");
  if (existing && !answer) return { question: mergeOrReplace((await listDatasetVersions(store, name))[0]) };
  try {
    // Merging also makes a new dataset, and loses nothing if somebody takes the name while the files are read.
    const { version } = await uploadDataset(store, name, files, { ...options, merge: answer !== "replace" });
    return { goTo: pageHref("dataset", { name }), done: version === existing?.version ? "unchanged" : "uploaded" };
  } catch (error) {
    if (!(error instanceof AmbiguousFileError)) throw error;
    const { text, option, choices } = error.question;
    const typed = choices.length === 0 ? { field: option, label: optionLabel(option) } : undefined;
    return { question: { title: "A question about your file", text, field: option, choices, typed } };
  }
};
