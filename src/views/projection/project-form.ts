import { ensembleModel } from "../../models/ensemble/index.ts";
import { findModel, listModels } from "../../models/registry.ts";
import type { ProjectionStatus } from "../../queue/projections/status.ts";
import type { Feedback } from "../feedback.ts";
import { Form, hiddenFields, primaryButton } from "../form.ts";
import { fixed } from "../format.ts";
import { type Html, html } from "../html.ts";
import { fold } from "../parts.ts";

/** Starts a run on the dataset. With `kept`, the options start as that projection has them. */
export function projectForm(dataset: string, kept: ProjectionStatus | undefined, feedback: Feedback): Html {
  const form = new Form("project", feedback);
  const givenRows = kept?.hierarchy_rows ?? 0;
  const fields = [
    form.select(
      "model",
      "Model",
      listModels().map(({ name }) => name),
      {
        value: findModel(kept?.model ?? ensembleModel.name)?.name ?? ensembleModel.name,
        hint: "Ensemble is the one to publish.",
      },
    ),
    form.text("base_date", "Base month", {
      hint: "As 2015-06, for this run only. Empty for the latest. A past month shows how well the method would have done.",
    }),
    form.text("name", "Name", {
      value: kept?.name ?? dataset,
      hint: "Another name makes a separate projection, with adjustments of its own.",
      with: { maxlength: 200 },
    }),
    form.file("hierarchy", "Hierarchy file", {
      hint:
        givenRows > 0
          ? form.checkbox("forget_hierarchy", `Forget the ${fixed(givenRows)} rows that were given before`)
          : "Columns series and parent. Without one, totals are found from the names and the history.",
    }),
    form.file("adjustments", "Adjustments file", { hint: "Columns series, type, month, until, value and note." }),
    form.lines("select", "Only these series", {
      value: kept?.select.join("\n"),
      hint: "One a line. * stands for any text.",
    }),
    form.lines("exclude", "Leave out", { value: kept?.exclude.join("\n"), hint: "One a line. * stands for any text." }),
  ];
  const about = kept
    ? "Runs again on the dataset's newest version. Under the same name, it keeps the adjustments."
    : "Forecasts every series ten years ahead, so that the parts add up to their totals.";
  return form.post(
    [
      hiddenFields({ dataset, options_of: kept?.name }),
      html`<div class="row">${primaryButton("Project")}<span class="muted">${about}</span></div>`,
      fold("Options", html`<div class="fields">${fields}</div>`, form.wasRefused),
    ],
    { files: true },
  );
}
