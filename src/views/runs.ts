import { chart, extent, type Line } from "./chart.ts";
import { dateTime, dayAndMonth, month, percent, score, signed, type Time } from "./format.ts";
import { type Content, type Html, html } from "./html.ts";
import { page } from "./layout.ts";
import { pageLink } from "./links.ts";
import { mutedNote, section, status, table } from "./parts.ts";

export interface RunView {
  jobId: string;
  model: string | null;
  outcome: string | null;
  baseDate: number | null;
  finishedAt: Time | null;
  status: string;
  attempts: number;
  worker: string | null;
  finalScore: number | null;
  error: string | null;
  /** Since the previous run. */
  scoreChange: number | null;
  /** Since the previous run: 1.5 is 1.5%. */
  forecastChangePercent: number | null;
}

export interface RunsView {
  predictorId: number;
  /** Newest first. */
  runs: readonly RunView[];
  /** The page of older runs. */
  nextHref: string | null;
  /** Why runs may be missing. */
  warning?: string;
}

const MOST_LINES = 6;

export function renderRunsPage({ predictorId, runs, nextHref, warning }: RunsView): string {
  const older = nextHref && html`<p><a href="${nextHref}" rel="next">Older runs</a></p>`;
  const list = runs.length > 0 ? runsTable(runs) : mutedNote("No runs are stored for this predictor_id.");
  return page({
    title: `Runs of predictor_id ${predictorId}`,
    feedback: { warning },
    body: [scoreChart(runs), section("Newest first", [list, older])],
  });
}

function runsTable(runs: readonly RunView[]): Html {
  const below = (text: Content): Html => html`<div class="muted">${text}</div>`;
  return table("Runs", runs, [
    { heading: "Job and finish time", cell: (run) => [pageLink("jobs", run.jobId), below(dateTime(run.finishedAt))] },
    { heading: "Model and outcome", kind: "text", cell: (run) => [run.model, below(run.outcome)] },
    { heading: "Base date", cell: (run) => month(run.baseDate) },
    { heading: "Final score", kind: "number", cell: (run) => score(run.finalScore) },
    { heading: "Score change", kind: "number", cell: (run) => scoreChange(run.scoreChange) },
    { heading: "Forecast change", kind: "number", cell: (run) => signed(run.forecastChangePercent, percent) },
    {
      heading: "Status",
      kind: "prose",
      cell: ({ status: state, error, attempts, worker }) => [
        status(state),
        error && html`: ${error}`,
        below([attempts, attempts === 1 ? " attempt" : " attempts", worker && `, ${worker}`]),
      ],
    },
  ]);
}

function scoreChange(change: number | null): Html {
  const text = signed(change, score);
  return html`<span class="${text.startsWith("+") ? "good" : text.startsWith("−") && "bad"}">${text}</span>`;
}

/** A line for each model and outcome, since only their own scores can be compared from run to run. */
function scoreChart(runs: readonly RunView[]): Content {
  const scored = runs.filter((run) => run.finalScore !== null).reverse();
  if (scored.length < 2) return null;
  const severalOutcomes = scored.some((run) => run.outcome !== scored[0].outcome);
  const pointsByLabel = new Map<string, Line["points"]>();
  for (const [at, { model, outcome, finalScore }] of scored.entries()) {
    const label = severalOutcomes ? `${model}, ${outcome}` : String(model);
    pointsByLabel.set(label, [...(pointsByLabel.get(label) ?? []), [at, finalScore as number]]);
  }
  const lines = [...pointsByLabel]
    .slice(-MOST_LINES)
    .map(([label, points], at) => ({ label, points, style: `hue-${at}`, dots: true }));
  const oneDay = new Set(scored.map((run) => dateTime(run.finishedAt).slice(0, 10))).size === 1;
  const step = Math.ceil(scored.length / 7);
  const xTicks = scored
    .map((run, at) => ({
      at,
      label: oneDay ? dateTime(run.finishedAt).slice(11, 16) : dayAndMonth(run.finishedAt),
    }))
    .filter(({ at }) => at % step === 0);
  const shown = pointsByLabel.size > MOST_LINES ? ` Only ${MOST_LINES} of ${pointsByLabel.size} lines are drawn.` : "";
  return section(
    "Final score by run",
    chart({
      description: "Final score of each run on this page, oldest first",
      lines,
      xRange: [-0.25, scored.length - 0.75],
      xTicks,
      yRange: extent(lines.flatMap(({ points }) => points.map(([, value]) => value))),
      note: `Oldest first, with finish times in UTC.${shown}`,
      small: true,
    }),
  );
}
