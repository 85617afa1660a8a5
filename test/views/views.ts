import { evaluate } from "../../src/pipeline/calculate.ts";
import type { SearchStatus } from "../../src/queue/searches/records.ts";
import type { BatchView, IndexView, RunsView } from "../../src/views/index.ts";

export const FIRST_MONTH = 24_000;
export const seasonal = (at: number) =>
  Math.round(
    50_000 + 60 * at + 1500 * Math.sin((at * Math.PI) / 6) + 1200 * Math.sin(at / 17) + ((at * at * 7919) % 401),
  );

/** A real calculation on 240 generated months, January 2000 to December 2019. */
export function entry(value = seasonal, fields: Record<string, unknown> = {}) {
  const months = Array.from({ length: 240 }, (_, at) => FIRST_MONTH + at);
  const { result, observed } = evaluate({
    model_name: "VAR",
    outcome: "62",
    employment: months.map((_, at) => value(at)),
    empl_monthCounter: months,
    predictors: [],
    predictor_id: 0,
    base_date: months.at(-1),
    long_term_growth_rate: 0.0005,
    intervals: true,
    ...fields,
  });
  return { result, observed };
}

/** The views below put `name` wherever a user's text can stand. */
export function runsView(name: string): RunsView {
  const runs = Array.from({ length: 8 }, (_, at) => ({
    jobId: `${name}-${at}`,
    model: at % 2 ? "VAR" : "Ensemble",
    outcome: name,
    baseDate: 24_239 - (at >> 1),
    finishedAt: Date.UTC(2020, 1, 20 - at, 2, 30),
    status: at === 3 ? "failed" : "completed",
    attempts: at === 3 ? 2 : 1,
    worker: name,
    finalScore: at === 3 ? null : 0.7 + 0.1 * Math.cos(at),
    error: at === 3 ? `Series "${name}" has too few months.` : null,
    scoreChange: at === 3 ? null : 0.0123 * (1 - at),
    forecastChangePercent: at === 3 ? null : 1.5 - at,
  }));
  return {
    predictorId: 7,
    runs,
    nextHref: "/pages/predictors/7?cursor=5&limit=8",
    warning: "Older runs may be missing.",
  };
}

export function batchView(name: string, pending = 0): BatchView {
  const row = (at: number) => ({ jobId: `${name}-${at}`, predictorId: at, model: "VAR" });
  const top = [0, 1, 2].map((at) => ({
    ...row(at),
    finalScore: 0.8 - at / 10,
    predictors: [name, "48"],
    mape: 1 + at,
  }));
  return {
    batch: {
      batch_id: name,
      state: pending > 0 ? "running" : "finished",
      total: 5000,
      pending,
      completed: 4998 - pending,
      failed: 2,
      cancelled: 0,
      progress: 1 - pending / 5000,
      seconds_left: pending / 10,
      schedule: name,
      created_at: "2020-02-20T02:30:00.000Z",
      finished_at: null,
    },
    outcomeCount: 525,
    outdated: [{ name, version: 1, newest: 3 }],
    outcomes: [
      { outcome: name, top, failures: [] },
      { outcome: null, top: [], failures: [{ ...row(9), errorCode: "unreadable", error: `Cannot read ${name}.` }] },
    ],
  };
}

export function searchView(name: string): SearchStatus {
  const row = (predictors: string[], final_score: number, mape: number | null) => ({
    predictors,
    final_score,
    holdout: { rmse: mape, mape, relative_rmse: mape && mape / 2 },
    warnings: [],
  });
  return {
    search_id: name,
    state: "finished",
    dataset: { name, version: 3 },
    outcome: name,
    model_name: "VAR",
    total: 31_930,
    done: 31_930,
    progress: 1,
    seconds_left: 0,
    error: null,
    created_at: "2020-02-20T02:30:00.000Z",
    finished_at: "2020-02-20T02:30:05.000Z",
    leaderboard: {
      dataset: name,
      outcome: name,
      model_name: "VAR",
      max_predictors: 4,
      base_date: 24_239,
      ranking_base_date: 24_215,
      holdout_months: 24,
      candidates: [name, "48", "23"],
      subsets: 31_930,
      warnings: [],
      scored: 30_000,
      above_baseline: 1200,
      skipped: { redundant: 1900, too_short: 0, diverged: 30 },
      baseline: row([], 0.7, 2),
      winners: [
        { rank: 1, ...row([name, "48"], 0.82, 1.5) },
        { rank: 2, ...row(["23"], 0.8, 2.5) },
        { rank: 3, ...row(["48"], 0.79, null), error: `The forecast of ${name} diverges.` },
      ],
    },
  };
}

export function indexView(name: string): IndexView {
  const at = "2020-02-20T02:30:00.000Z";
  const schedule = { name, cron: "30 2 * * *", timezone: "UTC", deliver: "none", paused: false, requests: 5000 };
  return {
    state: {
      workers: 1,
      isPaused: false,
      room: { needsAttention: true, summary: "It has room for 3 more nights at this pace." },
      archive: { state: "failing", summary: `The archive refused ${name}.` },
    },
    batches: [batchView(name, 1250).batch, batchView(name).batch],
    searches: [searchView(name)],
    schedules: [
      { ...schedule, next_run_at: at, last_run: { at, batch_id: name, error: null } },
      { ...schedule, overdue: true, overdue_since: at, last_run: { at, batch_id: null, error: "Redis is full." } },
    ],
    datasets: [{ name, version: 3, uploaded_at: at, series_count: 146 }],
  };
}
