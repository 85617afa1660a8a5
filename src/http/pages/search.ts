import { dateTime, fixed, month, names, percent, score, signed, type Time } from "./format.ts";
import { type Content, type Html, html } from "./html.ts";
import { page } from "./layout.ts";
import { aside, facts, figures, progress, section, status, table } from "./parts.ts";

export interface SearchSummary {
  id: string;
  state: string;
  outcome: string;
  model: string;
  createdAt: Time;
  /** Predictor sets scored so far, and in all. */
  done: number;
  total: number;
  dataset?: string | null;
  secondsLeft?: number | null;
  error?: string | null;
}

export interface LeaderboardRow {
  predictors: readonly string[];
  finalScore: number | null;
  heldOutMape: number | null;
}

export interface LeaderboardView {
  /** Best first. */
  winners: readonly LeaderboardRow[];
  /** The model without predictors. */
  baseline: LeaderboardRow | null;
  /** The first and last month that the ranking never saw. */
  heldOut: [first: number, last: number] | null;
  notes?: readonly string[];
}

export interface SearchView {
  search: SearchSummary;
  leaderboard: LeaderboardView | null;
}

export function renderSearchPage({ search, leaderboard }: SearchView): string {
  const body = [
    facts([
      ["Search", search.id],
      ["State", status(search.state)],
      ["Dataset", search.dataset],
      ["Submitted", dateTime(search.createdAt)],
    ]),
    search.error && section("Error", html`<p>${search.error}</p>`, { tone: "failure" }),
    leaderboard && headline(leaderboard),
    section("Progress", progress(search.done, search.total, "predictor sets scored", search.secondsLeft ?? null)),
    leaderboard && ranking(leaderboard),
  ];
  const refresh = !/^(finished|completed|failed|cancelled)$/.test(search.state);
  return page({ title: `${search.model} predictor search for ${search.outcome}`, body, refresh });
}

function headline({ winners: [best], baseline }: LeaderboardView): Content {
  return figures([
    ["Best ranking score", score(best?.finalScore)],
    ["Score without predictors", score(baseline?.finalScore)],
    ["Winner's held-out MAPE", percent(best?.heldOutMape)],
    ["MAPE without predictors", percent(baseline?.heldOutMape)],
  ]);
}

function ranking({ winners, baseline, heldOut, notes = [] }: LeaderboardView): Html {
  const against = (row: LeaderboardRow): Content => {
    if (row === baseline || row.heldOutMape === null || !baseline?.heldOutMape) return null;
    const change = 100 * (row.heldOutMape / baseline.heldOutMape - 1);
    return html`<span class="${change < 0 ? "good" : "bad"}">${signed(change, (value) => `${fixed(value)}%`)}</span>`;
  };
  const list = table(
    "Leaderboard",
    baseline ? [baseline, ...winners] : winners,
    [
      { heading: "Rank", cell: (row) => winners.indexOf(row) + 1 || null },
      { heading: "Predictors", kind: "text", cell: (row) => names(row.predictors) },
      { heading: "Ranking score", kind: "number", cell: (row) => score(row.finalScore) },
      { heading: "Held-out MAPE", kind: "number", cell: (row) => percent(row.heldOutMape) },
      { heading: "Against no predictors", kind: "number", cell: against },
    ],
    baseline ?? undefined,
  );
  const months = heldOut && `The ranking never saw ${month(heldOut[0])} to ${month(heldOut[1])}. `;
  return section("Leaderboard", [
    aside([months, "The best of many backtests flatters, so judge a winner by its held-out error."]),
    list,
    notes.map(aside),
  ]);
}
