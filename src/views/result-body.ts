import { type Failure, isFailure, type Result, type Success } from "../pipeline/result.ts";
import { closeUpChart, type Observed, wholeRangeChart } from "./forecast-chart.ts";
import { fixed, month, monthRuns, names, percent, score } from "./format.ts";
import { type Html, html } from "./html.ts";
import { type Column, fold, headlineFigures, type Labelled, mutedNote, section, table } from "./parts.ts";

type Level = 2 | 3;

export function resultTitle(result: Result): string {
  return isFailure(result) ? "Failed calculation" : `${result.model_name} forecast of ${result.outcome}`;
}

export function resultFacts(result: Result): Labelled[] {
  if (isFailure(result)) return [];
  return [
    ["Form", result.details.form],
    ["Predictors", names(result.predictors)],
    ["History", `${month(result.details.first_month)} to ${month(result.details.base_date)}`],
  ];
}

/** All that a result says, below its title. `level` is that of the sections' headings. */
export function resultBody(result: Result, observed: Observed, level: Level): Html {
  if (isFailure(result)) return failure(result, level);
  const { diagnostics, warnings } = result;
  const warningList = html`<ul>${warnings.map(({ code, message }) => html`<li>${message} <code class="muted">${code}</code></li>`)}</ul>`;
  return html`
${headlineFigures([
  ["Final score", score(diagnostics.final_score)],
  ["Error score", score(diagnostics.error_score)],
  ["Backtest MAPE", percent(diagnostics.mape)],
  ["Backtest RMSE", errorSize(result, diagnostics.rmse)],
])}
${warnings.length > 0 && section("Warnings", warningList, { tone: "warning", level })}
${section("History and forecast", wholeRangeChart(result, observed), { level })}
${closeUpSection(result, observed, level)}
${section("Forecast values", forecastTables(result), { level })}
${section("Details", detailsTable(result), { level })}`;
}

function failure({ error, error_code }: Failure, level: Level): Html {
  return section(html`Error <code>${error_code}</code>`, html`<p>${error}</p>`, { tone: "failure", level });
}

/** An error is written with one decimal more than the values. */
function errorSize({ details }: Success, size: number | null): string {
  return fixed(size, (details.decimals ?? 0) + 1);
}

function closeUpSection(result: Success, observed: Observed, level: Level): Html {
  const chart = closeUpChart(result, observed);
  return result.details.windows.length > 0
    ? section("Backtests and the first two years", [chart, backtestTable(result)], { level })
    : section(
        "The first two years",
        [chart, mutedNote("The history is too short for a backtest, so there are no scores.")],
        { level },
      );
}

function backtestTable(result: Success): Html {
  const windows = result.details.windows.toSorted((a, b) => a.origin - b.origin);
  return table("Backtest errors", windows, [
    { heading: "Backtest from", cell: (window) => month(window.origin) },
    { heading: "RMSE", kind: "number", cell: (window) => errorSize(result, window.rmse) },
    { heading: "MAPE", kind: "number", cell: (window) => percent(window.mape) },
    { heading: "RMSPE", kind: "number", cell: (window) => percent(window.rmspe) },
    { heading: "NRMSE", kind: "number", cell: (window) => score(window.nrmse) },
  ]);
}

function forecastTables(result: Success): Html {
  const { intervals, predicted_monthCounters: months } = result;
  const jobs = (value: number): string => fixed(value, result.details.decimals);
  const columns: Column<number>[] = [
    { heading: "Month", cell: (at) => month(months[at]) },
    { heading: "Unweighted", kind: "number", cell: (at) => jobs(result.predicted_values_unweighted[at]) },
    { heading: "Weighted", kind: "number", cell: (at) => jobs(result.predicted_values_weighted[at]) },
  ];
  if (intervals) {
    for (const level of [80, 95] as const) {
      const cell = (at: number): string =>
        `${jobs(intervals[`lower_${level}`][at])} to ${jobs(intervals[`upper_${level}`][at])}`;
      columns.push({ heading: `${level}% band`, kind: "number", cell });
    }
  }
  const all = [...months.keys()];
  const milestones = all.filter((at) => [1, 12, 24, 60, months.length].includes(at + 1));
  return html`${mutedNote("The unweighted forecast is the model's own. The weighted one moves from it to the long-term growth path.")}
${table("Forecast at chosen months", milestones, columns)}
${fold(`All ${months.length} months`, table("Forecast for every month", all, columns))}`;
}

function detailsTable({ diagnostics, details }: Success): Html {
  const { windows: _windows, first_month: _firstMonth, base_date: _baseDate, ...ofModel } = details;
  const entries = Object.entries({ ...ofModel, rsq: diagnostics.rsq, aic: diagnostics.aic, rmspe: diagnostics.rmspe });
  return table(
    "Details",
    entries.filter(([, value]) => value !== null && value !== undefined),
    [
      { heading: "Field", cell: ([name]) => html`<code>${name}</code>` },
      { heading: "Value", kind: "prose", cell: ([name, value]) => detail(name, value) },
    ],
  );
}

/** Each model has details of its own, so they are laid out by their shape. */
function detail(name: string, value: unknown): Html | string {
  if (name.endsWith("months") && Array.isArray(value) && value.length > 0 && value.every(Number.isInteger)) {
    return monthRuns(value);
  }
  if (Array.isArray(value) && value.some((item) => typeof item === "object")) {
    return html`${value.map((item) => html`<div>${inline(item)}</div>`)}`;
  }
  return inline(value);
}

function inline(value: unknown, nested = false): string {
  if (typeof value === "number") return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  if (typeof value !== "object" || value === null) return String(value ?? "not defined");
  const items = Array.isArray(value)
    ? value.map((item) => inline(item, true))
    : Object.entries(value).map(([name, item]) => `${name}: ${inline(item, true)}`);
  return items.length === 0 ? "none" : nested ? `(${items.join(", ")})` : items.join(", ");
}
