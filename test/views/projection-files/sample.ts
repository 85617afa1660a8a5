import type { ProjectedSeries, Projection } from "../../../src/projection/output.ts";

const months = (value: number, growth = 0) => Array.from({ length: 120 }, (_, t) => value + growth * t);

export function projected(name: string, jobs: number, rest: Partial<ProjectedSeries> = {}): ProjectedSeries {
  return {
    name,
    title: name,
    area: "",
    code: name,
    level: 0,
    parent: null,
    source: "data",
    model: "Ensemble",
    base_year_jobs: jobs,
    two_year_jobs: 1.1 * jobs,
    ten_year_jobs: 1.5 * jobs,
    forecast: months(jobs, 1),
    unreconciled: months(jobs + 1, 1),
    intervals: {
      lower_80: months(jobs - 10),
      upper_80: months(jobs + 10, 2),
      lower_95: months(jobs - 20),
      upper_95: months(jobs + 20, 3),
    },
    history: months(jobs).slice(0, 60),
    flags: [],
    review_rank: null,
    ...rest,
  };
}

export function projectionOf(series: ProjectedSeries[], rest: Partial<Projection> = {}): Projection {
  return {
    format: 1,
    base_month: "2015-06",
    model: "Ensemble",
    decimals: 0,
    series,
    families: [],
    left_out: [],
    adjustments: [],
    notes: [],
    errors: [],
    ...rest,
  };
}

const flagged = (rank: number, message: string) => ({
  review_rank: rank,
  flags: [{ code: "level_shift" as const, message, jobs: 40 }],
});

export const SAMPLE = projectionOf(
  [
    projected("VT:10", 1000, { area: "Vermont", code: "10", title: "Total", actuals: [990, null] }),
    projected("VT:23", 1000, {
      area: "Vermont",
      code: "23",
      title: "Construction",
      level: 1,
      parent: "VT:10",
      ...flagged(2, "Rose"),
    }),
    projected("VT:10 (other)", 0, {
      area: "Vermont",
      title: "Total (other)",
      level: 1,
      parent: "VT:10",
      source: "other",
    }),
    projected("Essex:00", 200, { area: "Essex", code: "00", title: "Total", ...flagged(1, "Fell") }),
  ],
  {
    families: [{ parent: "VT:10", children: ["VT:23", "VT:10 (other)"] }],
    left_out: [{ name: "VT:hours", reason: "It measures hours, not jobs." }],
    adjustments: [{ series: "VT:23", type: "change", month: "2016-01", value: 200, note: "A bridge is built" }],
    notes: ["One family was found."],
    errors: [{ level: null, months: 24, series: 3, forecast: 1.5, unreconciled: 1.75, last_year: 2.5 }],
    revisions: {
      previous_base_month: "2015-05",
      series: [
        {
          name: "VT:23",
          title: "Construction",
          month: "2025-05",
          previous: 1400,
          current: 1470,
          change: 70,
          percent: 5,
        },
      ],
      added: ["Essex:00"],
      removed: ["Gone"],
    },
  },
);
