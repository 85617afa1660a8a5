import { counterOf } from "../../projection/history.ts";
import type { Adjustment } from "../../projection/inputs.ts";
import type { ProjectedSeries, Projection, Revision } from "../../projection/output.ts";
import { yearName } from "./periods.ts";
import { jobsFormat, nameColumn, PERCENT, PROSE_WIDTH, RATE, seriesColumns } from "./sheet-columns.ts";
import { toReview } from "./table.ts";
import { describeSuggestion, ERRORS_NOTE, flagName, levelName, monthOrNothing, revisionsNote } from "./wording.ts";
import { type Sheet, sheet } from "./xlsx/sheet.ts";

type ByName = ReadonlyMap<string, ProjectedSeries>;

/** The sheets that follow the forecasts: what to review, and how the projection was made. */
export function reviewSheets(projection: Projection): Sheet[] {
  const byName = new Map(projection.series.map((series) => [series.name, series]));
  return [
    flagsSheet(projection),
    adjustmentsSheet(projection, byName),
    leftOutSheet(projection),
    ...(projection.errors.length > 0 ? [errorsSheet(projection)] : []),
    ...(projection.revisions ? [revisionsSheet(projection, projection.revisions, byName)] : []),
    sheet({
      name: "Notes",
      rows: projection.notes,
      whenEmpty: "There are no notes.",
      columns: [{ heading: "What was done and assumed", widest: 120, cell: (note) => note }],
    }),
  ];
}

const fraction = (percent: number | null): number | null => (percent === null ? null : percent / 100);

function flagsSheet(projection: Projection): Sheet {
  const rows = toReview(projection).flatMap((series) => series.flags.map((flag) => ({ series, flag })));
  type Row = (typeof rows)[number];
  return sheet<Row>({
    name: "Flags",
    rows,
    whenEmpty: "No series is flagged.",
    omitsLastInPrint: true,
    columns: [
      { heading: "Review\norder", format: "0", cell: ({ series }) => series.review_rank },
      ...seriesColumns<Row>(({ series }) => series).map((column) => ({
        ...column,
        widest: Math.min(column.widest ?? 0, 32),
      })),
      { heading: "Flag", cell: ({ flag }) => flagName(flag) },
      { heading: "Jobs in\nquestion", format: jobsFormat(projection), cell: ({ flag }) => flag.jobs },
      { heading: "What to review", widest: 60, cell: ({ flag }) => flag.message },
      {
        heading: "Possible\nadjustment",
        widest: 20,
        cell: ({ flag }) => flag.suggestion && describeSuggestion(flag.suggestion),
      },
      nameColumn(({ series }) => series.name),
    ],
  });
}

function adjustmentsSheet({ adjustments }: Projection, byName: ByName): Sheet {
  const decimals = adjustments.some(({ value = 0 }) => !Number.isInteger(value));
  return sheet<Adjustment>({
    name: "Adjustments",
    rows: adjustments,
    whenEmpty: "No adjustments were made.",
    columns: [
      { heading: "Series", cell: ({ series }) => series },
      { heading: "Type", cell: ({ type }) => type },
      { heading: "Month", cell: ({ month }) => monthOrNothing(month) },
      { heading: "Until", cell: ({ until }) => monthOrNothing(until) },
      { heading: "Value", format: decimals ? "#,##0.00" : "#,##0", cell: ({ value }) => value },
      { heading: "Note", widest: 60, cell: ({ note }) => note },
      ...seriesColumns<Adjustment>(({ series }) => byName.get(series)),
    ],
  });
}

function leftOutSheet({ left_out }: Projection): Sheet {
  return sheet({
    name: "Left out",
    rows: left_out,
    whenEmpty: "No series was left out.",
    columns: [
      { heading: "Series", cell: ({ name }) => name },
      { heading: "Title", cell: ({ name, title }) => (title === name ? "" : title) },
      { heading: "Reason", widest: PROSE_WIDTH, cell: ({ reason }) => reason },
    ],
  });
}

function errorsSheet({ errors }: Projection): Sheet {
  return sheet({
    name: "Errors",
    captions: ["Errors by level", ...ERRORS_NOTE.split(/(?<=month\.) /)],
    rows: errors,
    look: ({ level }) => ({ bold: level === null, shaded: level === null }),
    columns: [
      { heading: "Level", cell: levelName },
      { heading: "First months", format: "0", cell: ({ months }) => months },
      { heading: "Series", format: "#,##0", cell: ({ series }) => series },
      { heading: "Projection", format: RATE, cell: ({ forecast }) => fraction(forecast) },
      { heading: "Model's own\nforecast", format: RATE, cell: ({ unreconciled }) => fraction(unreconciled) },
      { heading: "Repeating\nthe last year", format: RATE, cell: ({ last_year }) => fraction(last_year) },
    ],
  });
}

function revisionsSheet(
  projection: Projection,
  revisions: NonNullable<Projection["revisions"]>,
  byName: ByName,
): Sheet {
  type Row = Partial<Revision> & { name: string; status: string };
  const format = jobsFormat(projection);
  return sheet<Row>({
    name: "Revisions",
    captions: ["Revisions", revisionsNote(revisions)],
    rows: [
      ...revisions.series.map((revision) => ({ ...revision, status: "Revised" })),
      ...revisions.added.map((name) => ({ name, status: "Added" })),
      ...revisions.removed.map((name) => ({ name, status: "Removed" })),
    ],
    whenEmpty: "Nothing was revised.",
    columns: [
      ...seriesColumns<Row>(({ name }) => byName.get(name)),
      { heading: "Status", cell: ({ status }) => status },
      { heading: "Year", cell: ({ month }) => month && yearName(counterOf(month)) },
      { heading: "Previous", format, cell: ({ previous }) => previous },
      { heading: "Current", format, cell: ({ current }) => current },
      { heading: "Change", format, cell: ({ change }) => change },
      { heading: "Percent", format: PERCENT, cell: ({ percent }) => fraction(percent ?? null) },
      nameColumn(({ name }) => name),
    ],
  });
}
