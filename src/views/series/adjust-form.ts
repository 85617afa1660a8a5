import { type Adjustment, PROJECTION_LIMITS } from "../../projection/inputs.ts";
import type { Feedback } from "../feedback.ts";
import { type Choice, Form, hiddenFields, primaryButton } from "../form.ts";
import { fixed } from "../format.ts";
import { type Html, html } from "../html.ts";
import type { SeriesView } from "./view.ts";

/** The style sheet shows only the fields and the hint of the chosen type. */
export function adjustForm({ series, figures, adjustments_version }: SeriesView, feedback: Feedback): Html {
  const form = new Form("adjust", feedback);
  const { decimals } = figures.projection;
  const size = `This series has ${fixed(series.base_year_jobs, decimals)}.`;
  const types: Record<Adjustment["type"], [label: string, hint: string]> = {
    change: [
      "Change: jobs gained or lost",
      `Adds the value from the month on, phased in if you give an end. Write a loss with a minus, in the data's unit. ${size}`,
    ],
    growth: ["Growth rate", "Bends the ten years toward the value, in percent a year."],
    target: ["Target", `Makes the 12 months up to the month average the value, in the data's unit. ${size}`],
    break: ["Break in the history", "A lasting step, such as a recode. The earlier months are moved to the new level."],
    outlier: ["Outlier in the history", "A strike, or an error in the data. The model passes over those months."],
  };
  const choices = Object.entries(types).map(([type, [label]]): Choice => [type, label]);
  const hint = Object.entries(types).map(([type, [, text]]) => html`<span class="about-${type}">${text} </span>`);
  const fields = [
    form.select("type", "Type", choices, { className: "whole", hint }),
    form.text("month", "Month", {
      className: "has-month",
      with: { placeholder: "YYYY-MM" },
    }),
    form.text("until", "Until", { className: "has-until", with: { placeholder: "optional" } }),
    form.text("value", "Value", { className: "has-value" }),
    form.text("note", "Note", {
      className: "whole",
      with: { placeholder: "Why, for your colleagues", maxlength: PROJECTION_LIMITS.noteLength },
    }),
  ];
  return form.post(
    [
      hiddenFields({ adjustments_version }),
      html`<div class="fields triples">${fields}</div>`,
      primaryButton("Add adjustment"),
    ],
    { className: "adjust" },
  );
}
