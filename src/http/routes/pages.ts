import type { FastifyInstance, FastifyRequest } from "fastify";
import { z } from "zod";
import { isFailure } from "../../pipeline/result.ts";
import { rankBatch, readStandings } from "../../queue/batches/results.ts";
import { getBatch, listBatches } from "../../queue/batches/status.ts";
import { listDatasets } from "../../queue/datasets.ts";
import { getJobStatus } from "../../queue/jobs/status.ts";
import { historyQuerySchema, predictorIdSchema, readHistory } from "../../queue/runs/history.ts";
import { readObserved } from "../../queue/runs/records.ts";
import { listSchedules } from "../../queue/schedules/manage.ts";
import { getSearch, listSearches } from "../../queue/searches/records.ts";
import type { Store } from "../../queue/store.ts";
import { validate } from "../../queue/validate.ts";
import * as pages from "../../views/index.ts";
import { pathSegment } from "../../views/links.ts";
import { toHttpError } from "../errors.ts";

const LISTED = 25;
const OUTCOMES_SHOWN = 200;
const TOP_SHOWN = 20;
const FAILURES_SHOWN = 10;

async function overviewPage(store: Store): Promise<string> {
  const [batches, searches, schedules, datasets] = await Promise.all([
    listBatches(store, LISTED),
    listSearches(store, LISTED),
    listSchedules(store),
    listDatasets(store),
  ]);
  return pages.renderIndexPage({ batches, searches, schedules, datasets });
}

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
  const { runs, next_cursor } = await readHistory(store, predictorId, validate(historyQuerySchema, query));
  return pages.renderRunsPage({
    predictorId,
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

async function batchPage(store: Store, batchId: string): Promise<string> {
  const batch = await getBatch(store, batchId);
  const outcomes: pages.OutcomeView[] = [];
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
  return pages.renderBatchPage({ batch, outcomes, outcomeCount: ranked.size });
}

/** The page that an id belongs on. A bare producer's job ids are numbers too, and the dashboard links those. */
function pageFor(id: string): string {
  if (predictorIdSchema.safeParse(id).success) return "predictors";
  return /^b[a-z\d]{20}$/.test(id) ? "batches" : /^s[a-z\d]{20}$/.test(id) ? "searches" : "jobs";
}

export function registerPages(app: FastifyInstance, store: Store): void {
  function page(url: string, render: (store: Store, id: string, query: unknown) => Promise<string>): void {
    app.get(url, async (request: FastifyRequest<{ Params: { id: string } }>, reply) => {
      reply.type("text/html; charset=utf-8");
      try {
        return await render(store, request.params.id, request.query);
      } catch (error) {
        const { status, message } = toHttpError(error);
        if (status >= 500) throw error;
        reply.code(status);
        return pages.renderMessagePage({ title: status === 404 ? "Not found" : "Wrong address", message });
      }
    });
  }
  page("/pages", overviewPage);
  page("/pages/jobs/:id", jobPage);
  page("/pages/predictors/:id", runsPage);
  page("/pages/batches/:id", batchPage);
  page("/pages/searches/:id", async (_, id) => pages.renderSearchPage(await getSearch(store, id)));
  app.get("/pages/find", (request, reply) => {
    const { q } = validate(z.object({ q: z.string().trim().default("") }), request.query);
    return reply.redirect(q ? `/pages/${pageFor(q)}/${pathSegment(q)}` : "/pages");
  });
}
