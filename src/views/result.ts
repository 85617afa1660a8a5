import type { Result } from "../pipeline/result.ts";
import type { Observed } from "./forecast-chart.ts";
import { html } from "./html.ts";
import { page } from "./layout.ts";
import { pageLink } from "./links.ts";
import { facts, section, status } from "./parts.ts";
import { resultBody, resultFacts, resultTitle } from "./result-body.ts";

export interface ResultView {
  jobId: string;
  state: string;
  batchId: string | null;
  /** Null until the job has finished. */
  result: Result | null;
  observed: Observed;
}

export function renderResultPage({ jobId, state, batchId, result, observed }: ResultView): string {
  const predictorId = result?.predictor_id ?? null;
  const jobFacts = facts([
    ["predictor_id", predictorId !== null && pageLink("predictors", predictorId)],
    ["Job", jobId],
    ["Batch", batchId ? pageLink("batches", batchId) : null],
    ["State", status(state)],
  ]);
  if (result) {
    return page({
      title: resultTitle(result),
      body: [facts(resultFacts(result)), jobFacts, resultBody(result, observed, 2)],
    });
  }
  const ended = /^(completed|succeeded|failed|cancelled)$/.test(state);
  const body = ended
    ? section("No result", html`<p>The job has ended, but its result is not stored. Submit the request again.</p>`)
    : section("Not finished yet", html`<p>This page reloads by itself until the result is in.</p>`);
  return page({ title: `Job ${jobId}`, body: [jobFacts, body], refresh: !ended });
}
