import { isFailure } from "../../pipeline/result.ts";
import { cancelBatch } from "../../queue/batches/cancel.ts";
import { rankBatch, readStandings } from "../../queue/batches/results.ts";
import { retryBatch, retryOptionsSchema } from "../../queue/batches/retry.ts";
import { getBatch } from "../../queue/batches/status.ts";
import { createPinner } from "../../queue/datasets.ts";
import { getJobStatus } from "../../queue/jobs/status.ts";
import { historyQuerySchema, predictorIdSchema, readHistory } from "../../queue/runs/history.ts";
import { readObserved } from "../../queue/runs/records.ts";
import type { Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import type { Feedback } from "../../views/feedback.ts";
import * as pages from "../../views/index.ts";
import { idParams } from "../route.ts";
import { definePage } from "./page.ts";

const OUTCOMES_SHOWN = 200;
const TOP_SHOWN = 20;
const FAILURES_SHOWN = 10;

async function jobPage(store: Store, jobId: string): Promise<string> {
  const { state, run } = await getJobStatus(store, jobId);
  const observed = run ? await readObserved(store, jobId) : null;
  return pages.renderResultPage({
    jobId,
    state,
    batchId: run?.entry.batch_id ?? null,
    result: run?.result ?? null,
    observed,
  });
}

async function runsPage(store: Store, id: string, query: unknown): Promise<string> {
  const predictorId = validate(predictorIdSchema, id, "predictor_id");
  const { runs, next_cursor, warning } = await readHistory(store, predictorId, validate(historyQuerySchema, query));
  return pages.renderRunsPage({
    predictorId,
    warning,
    nextHref: next_cursor && `/pages/predictors/${predictorId}?cursor=${next_cursor}`,
    runs: runs.map((run) => ({
      jobId: run.job_id,
      model: run.model_name,
      outcome: run.outcome,
      baseDate: run.base_date,
      finishedAt: run.finished_at,
      status: run.status,
      attempts: run.attempts,
      worker: run.worker,
      finalScore: run.final_score,
      error: run.error,
      scoreChange: run.change?.final_score ?? null,
      forecastChangePercent: run.change?.forecast_percent ?? null,
    })),
  });
}

async function batchPage(store: Store, batchId: string, feedback: Feedback): Promise<string> {
  const batch = await getBatch(store, batchId);
  const outcomes: pages.OutcomeView[] = [];
  const newestOf = createPinner(store);
  const outdated = new Map<string, pages.BatchView["outdated"][number]>();
  const ranked = await rankBatch(store, batchId);
  for (const [outcome, standings] of [...ranked].slice(0, OUTCOMES_SHOWN)) {
    const first = (status: string, count: number) => standings.filter((one) => one.status === status).slice(0, count);
    const top: pages.RankedRow[] = [];
    const failures: pages.FailedRow[] = [];
    for await (const { entry, result } of readStandings(store, [
      ...first("completed", TOP_SHOWN),
      ...first("failed", FAILURES_SHOWN),
    ])) {
      const row = { jobId: entry.job_id, predictorId: entry.predictor_id, model: entry.model_name };
      if (isFailure(result)) {
        failures.push({ ...row, errorCode: result.error_code, error: result.error });
        const newest = entry.dataset && (await newestOf(entry.dataset.name));
        if (entry.dataset && newest && newest.version !== entry.dataset.version) {
          outdated.set(newest.name, { ...entry.dataset, newest: newest.version });
        }
      } else {
        const { predictors, diagnostics, warnings } = result;
        top.push({
          ...row,
          predictors,
          finalScore: entry.final_score,
          mape: diagnostics.mape,
          warnings: warnings.map(({ code }) => code),
        });
      }
    }
    outcomes.push({ outcome, top, failures });
  }
  return pages.renderBatchPage(
    { batch, outcomes, outcomeCount: ranked.size, outdated: [...outdated.values()] },
    feedback,
  );
}

export const resultPages = [
  definePage({ url: "/pages/jobs/:id", query: idParams, render: ({ store, query }) => jobPage(store, query.id) }),
  definePage({
    url: "/pages/predictors/:id",
    query: idParams.loose(),
    render: ({ store, query: { id, ...query } }) => runsPage(store, id, query),
  }),
  definePage({
    url: "/pages/batches/:id",
    query: idParams,
    render: ({ store, query }, feedback) => batchPage(store, query.id, feedback),
    actions: {
      async retry({ store, query }, form) {
        const options = validate(retryOptionsSchema, { dataset: form.text("dataset") });
        const { note } = await retryBatch(store, query.id, options);
        return note ? { feedback: { warning: note } } : { done: "retried" };
      },
      async cancel({ store, query }) {
        await cancelBatch(store, query.id);
        return {};
      },
    },
  }),
];
