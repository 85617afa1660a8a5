import { z } from "zod";
import { datasetOptionsSchema } from "../datasets/options.ts";
import type { Feedback } from "./feedback.ts";
import { Form, hiddenFields, primaryButton } from "./form.ts";
import { type Html, html } from "./html.ts";
import { fold, mutedNote } from "./parts.ts";

/** `Date column` for `date_column`, so that an error that names an option leads to its field. */
export function optionLabel(option: string): string {
  return option[0].toUpperCase() + option.slice(1).replaceAll("_", " ");
}

function readingOptions(form: Form): Html {
  const all = Object.entries(datasetOptionsSchema.shape);
  const fields = all.map(([option, schema]) => {
    const [inner, settings] = [schema.unwrap(), { hint: schema.description }];
    return inner instanceof z.ZodEnum
      ? form.select(option, optionLabel(option), [["", "Automatic"], ...inner.options], settings)
      : form.text(option, optionLabel(option), settings);
  });
  return fold(
    "Reading options",
    [mutedNote("Most files need none of these."), html`<div class="fields">${fields}</div>`],
    all.some(([option]) => form.value(option) !== ""),
  );
}

/** With `dataset`, the files go to that one. */
export function uploadForm(feedback: Feedback, dataset?: string): Html {
  const form = new Form("upload", feedback);
  const files = form.file("files", "Choose files, or drop them here", {
    required: true,
    with: { multiple: true },
    hint: "CSV, Excel, JSON or ZIP, as you downloaded them from BLS, FRED or a state's site. Several files make one dataset.",
  });
  const name =
    dataset === undefined
      ? form.text("name", "Name", { with: { placeholder: "The file's name", maxlength: 200, "data-file-name": true } })
      : hiddenFields({ name: dataset });
  return form.post(
    [
      html`<div class="drop">${files}</div><div class="row ends">${name}${primaryButton("Upload")}</div>`,
      readingOptions(form),
    ],
    { files: true },
  );
}
