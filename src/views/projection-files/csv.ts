import { isoMonth } from "../../input/months.ts";
import type { Projection } from "../../projection/output.ts";
import { csvText } from "../csv.ts";
import { forecastMonths } from "./periods.ts";

const BANDS = ["lower_80", "upper_80", "lower_95", "upper_95"] as const;
const COLUMNS = [
  ...["series", "title", "area", "code", "level", "parent"],
  ...["month", "month_counter", "forecast", ...BANDS, "unreconciled", "actual"],
];

/** A row for each series and month, in a chunk for each series. The columns are the same for every projection. */
export function* projectionCsv(projection: Projection): Generator<string> {
  yield csvText([COLUMNS]);
  const months = forecastMonths(projection).map((month) => `${isoMonth(month)},${month}`);
  for (const series of projection.series) {
    const { name, title, area, code, level, parent, forecast, intervals, unreconciled, actuals } = series;
    // Only the text needs quoting, and it is the same in all of a series' rows.
    const start = csvText([[name, title, area, code, level, parent]]).slice(0, -1);
    const paths = [forecast, ...BANDS.map((band) => intervals[band]), unreconciled, actuals ?? []];
    yield months.map((month, at) => `${start},${month},${paths.map((path) => path[at]).join(",")}\n`).join("");
  }
}
