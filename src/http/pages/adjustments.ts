import { invalid } from "../../input/errors.ts";
import { parseJson } from "../../input/json.ts";
import { readAdjustmentsFile } from "../../projection/files.ts";
import { ADJUSTMENT_TYPES, type Adjustment, adjustmentSchema } from "../../projection/inputs.ts";
import { type AdjustmentList, listAdjustments } from "../../queue/projections/adjustments.ts";
import { readOverview } from "../../queue/projections/output.ts";
import { type ProjectionRun, readFinishedRun, readProjection } from "../../queue/projections/records.ts";
import type { Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import type { CurrentProjection } from "../../views/projection/adjustments.ts";
import { figuresOf } from "../../views/projection/figures.ts";
import { addAdjustments, removeAdjustment } from "../../worker/projections/adjust.ts";
import type { PostedForm } from "./form.ts";
import type { Action, Outcome, Visit } from "./page.ts";
import { readFormFile } from "./project.ts";

/** The adjustments are read first. If an edit comes in between, the page counts as out of date, which is the safe side. */
export async function readCurrent(store: Store, name: string): Promise<CurrentProjection & { run: ProjectionRun }> {
  const list = listAdjustments(await readProjection(store, name));
  const run = await readFinishedRun(store, name);
  return { name, run, figures: figuresOf(await readOverview(store, run)), ...list };
}

/** Adding and removing overwrite nobody's work, so an edit from an old page is made, and the analyst is told. */
function outcomeOf(done: "adjusted" | "removed", form: PostedForm, saved: AdjustmentList): Outcome {
  const wasCurrent = form.text("adjustments_version") === String(saved.adjustments_version - 1);
  return { done: wasCurrent ? done : `${done}-late` };
}

export async function add(visit: Visit, form: PostedForm, projection: string, added: Adjustment[]): Promise<Outcome> {
  return outcomeOf("adjusted", form, await addAdjustments(visit, projection, added));
}

/** The form keeps what was typed in the fields that the chosen type hides, so those are passed over. */
export function typedAdjustment(form: PostedForm, series: string): Adjustment {
  const type = ADJUSTMENT_TYPES.find((known) => known === form.text("type"));
  const hasValue = type !== "break" && type !== "outlier";
  if (hasValue && type !== "growth" && form.text("value")?.endsWith("%")) {
    throw invalid(`Value: a ${type} is in jobs, not in percent.`);
  }
  const given = {
    series,
    type,
    month: type === "growth" ? undefined : form.month("month", "Month"),
    until: type === "change" || type === "outlier" ? form.month("until", "Until") : undefined,
    value: hasValue ? form.number("value", "Value") : undefined,
    note: form.text("note"),
  };
  return validate(adjustmentSchema, given);
}

/** The buttons that any of a projection's pages may have. */
export function adjustmentActions<Query>(projectionOf: (query: Query) => string): Record<string, Action<Query>> {
  return {
    async accept(visit, form) {
      const suggestion = validate(adjustmentSchema, parseJson(form.text("suggestion") ?? ""), "The suggestion");
      return add(visit, form, projectionOf(visit.query), [suggestion]);
    },
    async "add-file"(visit, form) {
      const added = readFormFile(form, "adjustments", readAdjustmentsFile);
      if (!added?.length) throw invalid("Choose a file that has at least one adjustment.");
      return add(visit, form, projectionOf(visit.query), added);
    },
    async remove(visit, form) {
      return outcomeOf(
        "removed",
        form,
        await removeAdjustment(visit, projectionOf(visit.query), form.text("id") ?? ""),
      );
    },
  };
}
