import type { Dataset, DatasetSeries } from "../../datasets/dataset.ts";
import { listSome, quote } from "../../input/wording.ts";
import { identify } from "./identify.ts";
import type { Identity } from "./identity.ts";
import { readSeriesId } from "./series-ids.ts";

export interface Selection {
  /** The series to project. Empty only if every series is known to measure something other than a count of workers. */
  names: string[];
  leftOut: { name: string; reason: string }[];
  notes: string[];
}

/** An unadjusted series replaces its adjusted twin unless it is too short or stops too early to be projected. */
const LEAST_MONTHS = 24;
const MOST_MONTHS_EARLY = 12;

/** Picks the series that count jobs. A series is kept unless its id, name, title or labels speak against it. */
export function selectEmployment(dataset: Dataset): Selection {
  const identities = identify(dataset);
  const hasJobs = identities.some(({ measure }) => measure === undefined);
  const counts = identities.filter(({ measure }) => (hasJobs ? measure === undefined : measure?.isCount));
  const reasons = new Map<string, string>();
  for (const { name, measure } of identities) {
    if (measure && (hasJobs || !measure.isCount)) {
      reasons.set(name, measure.isCount ? `It counts ${measure.what}.` : `It measures ${measure.what}, not jobs.`);
    }
  }

  const twinKey = ({ table, area, industryKey, measure }: Identity): string =>
    [table, area.title, industryKey, measure?.what].join("\n");
  const unadjusted = new Map(counts.filter(({ adjusted }) => !adjusted).map((one) => [twinKey(one), one.name]));
  const adjustedKept: string[] = [];
  for (const identity of counts.filter(({ adjusted }) => adjusted)) {
    const twin = unadjusted.get(twinKey(identity));
    if (twin !== undefined && canReplace(dataset.get(twin), dataset.get(identity.name))) {
      reasons.set(identity.name, `It is the seasonally adjusted twin of ${quote(twin)}.`);
    } else adjustedKept.push(identity.name);
  }

  const notes: string[] = [];
  if (!hasJobs && counts.length > 0) {
    const kinds = [...new Set(counts.map(({ measure }) => measure?.what))].join("; ");
    notes.push(`No series counts all of an industry's jobs, so these counts are projected instead: ${kinds}.`);
  }
  if (adjustedKept.length > 0) {
    notes.push(
      unadjusted.size === 0
        ? "The series are seasonally adjusted, so their forecasts are too."
        : "Seasonally adjusted series with no usable unadjusted twin are projected, but share no family with " +
            `unadjusted ones: ${listSome(adjustedKept.map((name) => quote(name)))}.`,
    );
  }
  const names = [...dataset.keys()];
  if (names.some((name) => !reasons.has(name) && isInThousands(name, dataset))) {
    notes.push(
      "BLS publishes these series in thousands of jobs. The forecasts are too, and an adjustment of 2 is 2,000 jobs.",
    );
  }
  return {
    names: names.filter((name) => !reasons.has(name)),
    leftOut: names.flatMap((name) => (reasons.has(name) ? [{ name, reason: reasons.get(name) as string }] : [])),
    notes,
  };
}

/** A CES series counts to the nearest hundred jobs, so one that was converted to single jobs has only multiples of 100. */
function isInThousands(name: string, dataset: Dataset): boolean {
  const survey = readSeriesId(name)?.survey;
  return (survey === "CE" || survey === "SM") && !dataset.get(name)?.values.every((value) => (value ?? 0) % 100 === 0);
}

function canReplace(twin: DatasetSeries | undefined, adjusted: DatasetSeries | undefined): boolean {
  if (!twin || !adjusted) return false;
  const end = ({ firstMonth, values }: DatasetSeries): number => firstMonth + values.length;
  return (
    end(twin) >= end(adjusted) - MOST_MONTHS_EARLY &&
    twin.values.length >= Math.min(LEAST_MONTHS, adjusted.values.length)
  );
}
