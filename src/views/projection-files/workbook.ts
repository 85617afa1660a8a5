import { monthName } from "../../input/months.ts";
import { counterOf } from "../../projection/history.ts";
import type { Projection } from "../../projection/output.ts";
import { forecastMonths, tableYears } from "./periods.ts";
import { reviewSheets } from "./review-sheets.ts";
import { jobsFormat, nameColumn, PERCENT, RATE, seriesColumns } from "./sheet-columns.ts";
import { publishedTable, type TableRow } from "./table.ts";
import { TABLE_NOTE, TITLE } from "./wording.ts";
import { xlsxFile } from "./xlsx/package.ts";
import { type Sheet, sheet } from "./xlsx/sheet.ts";
import type { RowLook } from "./xlsx/table.ts";

/** The bytes of an .xlsx file, in chunks. */
export function projectionWorkbook(projection: Projection): Generator<Uint8Array> {
  const rows = publishedTable(projection).flatMap((area) => area.rows);
  return xlsxFile([tableSheet(projection, rows), monthsSheet(projection, rows), ...reviewSheets(projection)]);
}

function look({ series: { level }, isParent }: TableRow): RowLook {
  return { level, bold: isParent, shaded: isParent && level === 0 };
}

function tableSheet(projection: Projection, rows: TableRow[]): Sheet {
  const format = jobsFormat(projection);
  const years = tableYears(projection);
  const heading = (label: string, year: string): string => `${label}\n${year.replace("Year to ", "Year to\n")}`;
  return sheet<TableRow>({
    name: "Projections",
    captions: [
      TITLE,
      `Base month ${monthName(counterOf(projection.base_month))}. Model: ${projection.model}. ${TABLE_NOTE}`,
    ],
    rows,
    look,
    frozenColumns: 3,
    omitsLastInPrint: true,
    columns: [
      ...seriesColumns<TableRow>(({ series }) => series),
      { heading: heading("Base jobs", years.base), format, cell: ({ series }) => series.base_year_jobs },
      { heading: heading("In 2 years", years.two), format, cell: ({ series }) => series.two_year_jobs },
      { heading: heading("In 10 years", years.ten), format, cell: ({ series }) => series.ten_year_jobs },
      { heading: "2-year\nchange", format, cell: ({ twoYears }) => twoYears.change },
      { heading: "2-year\npercent", format: PERCENT, cell: ({ twoYears }) => twoYears.share },
      { heading: "10-year\nchange", format, cell: ({ tenYears }) => tenYears.change },
      { heading: "10-year\npercent", format: PERCENT, cell: ({ tenYears }) => tenYears.share },
      { heading: "Yearly\nrate", format: RATE, cell: ({ yearlyRate }) => yearlyRate },
      nameColumn<TableRow>(({ series }) => series.name),
    ],
  });
}

/** The months run across, since a row for each would pass Excel's million rows at 8,739 series. */
function monthsSheet(projection: Projection, rows: TableRow[]): Sheet {
  const format = jobsFormat(projection);
  const months = forecastMonths(projection).map((month, at) => ({
    heading: monthName(month),
    format,
    cell: ({ series }: TableRow) => series.forecast[at],
  }));
  return sheet<TableRow>({
    name: "Months",
    rows,
    look,
    frozenColumns: 3,
    omitsLastInPrint: true,
    printsAcrossPages: true,
    columns: [
      ...seriesColumns<TableRow>(({ series }) => series),
      ...months,
      nameColumn<TableRow>(({ series }) => series.name),
    ],
  });
}
