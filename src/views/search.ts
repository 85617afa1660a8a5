import type { SearchStatus } from "../queue/searches/records.ts";
import { FINAL_SCORE_NOTE, type Leaderboard, type LeaderboardEntry, type SkipReason } from "../search/schemas.ts";
import type { Feedback } from "./feedback.ts";
import { actionButton } from "./form.ts";
import { dateTime, fixed, month, names, percent, score } from "./format.ts";
import { type Content, type Html, html } from "./html.ts";
import { page } from "./layout.ts";
import { datasetLink } from "./links.ts";
import { type Column, facts, headlineFigures, mutedNote, progress, section, status, table } from "./parts.ts";

type Row = LeaderboardEntry & { rank?: number };

const SKIP_REASONS: Record<SkipReason, string> = {
  redundant: "with a redundant predictor",
  too_short: "with too few months",
  diverged: "whose backtests diverged",
};

/** Stands above every leaderboard. */
export function scoreWarning(more?: string): Html {
  return section("What the ranking cannot tell", html`<p>${FINAL_SCORE_NOTE} ${more}</p>`, { tone: "warning" });
}

const COLUMNS: Column<Row>[] = [
  { heading: "Rank", cell: (row) => row.rank },
  { heading: "Predictors", kind: "text", cell: (row) => names(row.predictors) },
  { heading: "Ranking score", kind: "number", cell: (row) => score(row.final_score) },
  { heading: "Held-out MAPE", kind: "number", cell: (row) => percent(row.holdout.mape) },
  { heading: "Relative RMSE", kind: "number", cell: relativeRmse },
];

export function renderSearchPage(search: SearchStatus, feedback: Feedback = {}): string {
  const { leaderboard } = search;
  const body = [
    facts([
      ["Search", search.search_id],
      ["State", status(search.state)],
      ["Dataset", [datasetLink(search.dataset.name), `, version ${search.dataset.version}`]],
      ["Submitted", dateTime(search.created_at)],
    ]),
    search.error && section("Error", html`<p>${search.error}</p>`, { tone: "failure" }),
    leaderboard
      ? [scoreWarning(), headline(leaderboard), ranking(leaderboard)]
      : section("Progress", progress(search.done, search.total, "predictor sets scored", search.seconds_left || null)),
  ];
  const title = `${search.model_name} predictor search for ${search.outcome}`;
  const isRunning = search.state === "running";
  return page({ title, body, tools: isRunning && actionButton("Cancel", "cancel"), feedback, refresh: isRunning });
}

function headline({ winners, baseline }: Leaderboard): Content {
  const best = winners.at(0);
  return headlineFigures([
    ["Best ranking score", score(best?.final_score)],
    ["Score without predictors", score(baseline.final_score)],
    ["Winner's held-out MAPE", percent(best?.holdout.mape)],
    ["MAPE without predictors", percent(baseline.holdout.mape)],
  ]);
}

function relativeRmse({ holdout: { relative_rmse: ratio } }: Row): Content {
  if (ratio === null) return null;
  return html`<span class="${ratio < 1 ? "good" : ratio > 1 && "bad"}">${fixed(ratio, 2)}</span>`;
}

function remarks({ error, warnings }: Row): Content {
  if (error) return html`<span class="bad">${error}</span>`;
  return [...new Set(warnings.map(({ code }) => code))].join(", ");
}

function counts({ subsets, scored, above_baseline, skipped }: Leaderboard): Html {
  const reasons = (Object.keys(SKIP_REASONS) as SkipReason[])
    .filter((reason) => skipped[reason] > 0)
    .map((reason) => `${fixed(skipped[reason])} ${SKIP_REASONS[reason]}`);
  const notRanked = reasons.length > 0 && ` Skipped: ${reasons.join(", ")}.`;
  return html`<p>${fixed(scored)} of ${fixed(subsets)} predictor sets scored, ${fixed(above_baseline)} of them above the model without predictors.${notRanked}</p>`;
}

function ranking(board: Leaderboard): Html {
  const rows: Row[] = [board.baseline, ...board.winners];
  const columns: Column<Row>[] = rows.some(remarks)
    ? [...COLUMNS, { heading: "Warnings or error", kind: "prose", cell: remarks }]
    : COLUMNS;
  return section("Leaderboard", [
    counts(board),
    mutedNote([
      `The ranking never saw ${month(board.ranking_base_date + 1)} to ${month(board.base_date)}. `,
      "The best of many backtests flatters, so judge a winner by its error in those months. ",
      "Relative RMSE is its error over that of the model without predictors: under 1, the predictors helped.",
    ]),
    table("Leaderboard", rows, columns, board.baseline),
    board.warnings.map(({ message }) => mutedNote(message)),
  ]);
}
