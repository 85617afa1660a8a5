import type { ProjectedSeries, Projection } from "../../projection/output.ts";
import { shownCode } from "./table.ts";
import type { Column } from "./xlsx/table.ts";

export const PERCENT = "0.0%";
export const RATE = "0.00%";
export const PROSE_WIDTH = 80;

/** The number format for jobs, at the data's precision. */
export const jobsFormat = ({ decimals }: Projection): string =>
  `#,##0${decimals > 0 ? `.${"0".repeat(decimals)}` : ""}`;

/** The area, code and title that begin each row about a series. */
export function seriesColumns<Row>(seriesOf: (row: Row) => ProjectedSeries | undefined): Column<Row>[] {
  return [
    { heading: "Area", widest: 28, cell: (row) => seriesOf(row)?.area },
    {
      heading: "Code",
      widest: 14,
      cell: (row) => {
        const series = seriesOf(row);
        return series && shownCode(series);
      },
    },
    { heading: "Title", widest: 50, indented: true, cell: (row) => seriesOf(row)?.title },
  ];
}

/** The name by which adjustments and the other files refer to the series. */
export function nameColumn<Row>(nameOf: (row: Row) => string): Column<Row> {
  return { heading: "Series", widest: 60, muted: true, cell: nameOf };
}
