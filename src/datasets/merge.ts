import { invalid } from "../input/errors.ts";
import { monthName } from "../input/months.ts";
import { plural } from "../input/wording.ts";
import { isDimension } from "./cells/headings.ts";
import { groupBy } from "./collections.ts";
import type { Dataset, DatasetSeries } from "./dataset.ts";
import { checkLimit } from "./limits.ts";
import { listSome, quote } from "./words.ts";

/** These say where a series stood, and change from one release to the next. */
const PLACE_LABELS = ["caption", "file", "section", "heading"];

/**
 * A name depends on what else its file holds: `62` in a file of one county, `Addison:62` in a file of all. What
 * stays the same is the name's last part with the labels.
 */
function fingerprint(name: string, { labels = {} }: DatasetSeries): string | undefined {
  const lasting = Object.entries(labels).filter(([heading]) => !PLACE_LABELS.includes(heading));
  if (!lasting.some(([heading]) => heading === "sheet" || isDimension(heading))) return undefined;
  return JSON.stringify([name.slice(name.lastIndexOf(":") + 1), lasting.sort()]);
}

function checkSameSeries(name: string, old: DatasetSeries, added: DatasetSeries): void {
  for (const [heading, text] of Object.entries(added.labels ?? {})) {
    const before = old.labels && Object.hasOwn(old.labels, heading) ? old.labels[heading] : text;
    if (before.toLowerCase() === text.toLowerCase() || !isDimension(heading)) continue;
    throw invalid(
      `Series ${quote(name)} has ${heading} ${quote(before)} in the dataset and ${quote(text)} in the upload, so they ` +
        "are different series. Upload all the files together, without merging.",
    );
  }
}

interface Changes {
  added: number;
  revised: number;
  revisions: string[];
}

function mergeSeries(name: string, old: DatasetSeries, added: DatasetSeries, changes: Changes): DatasetSeries {
  const firstMonth = Math.min(old.firstMonth, added.firstMonth);
  const span = Math.max(old.firstMonth + old.values.length, added.firstMonth + added.values.length) - firstMonth;
  checkLimit(span, "months", `months in series ${quote(name)}`);
  const values = Array.from({ length: span }, (_, at) => {
    const month = firstMonth + at;
    const [before, now] = [old, added].map((series) => series.values[month - series.firstMonth] ?? null);
    if (now === null || now === before) return before;
    if (before === null) changes.added++;
    else if (changes.revised++ < 3)
      changes.revisions.push(`${quote(name)} in ${monthName(month)} from ${before} to ${now}`);
    return now;
  });
  const title = added.title ?? old.title;
  const labels = (old.labels || added.labels) && { ...old.labels, ...added.labels };
  return { firstMonth, values, ...(title && { title }), ...(labels && { labels }) };
}

/** Adds an upload's months and series to a dataset. Its values replace earlier ones, and its gaps erase nothing. */
export function mergeDatasets(stored: Dataset, upload: Dataset): { series: Dataset; notes: string[] } {
  const merged = new Map(stored);
  const byFingerprint = groupBy(stored, ([name, series]) => fingerprint(name, series));
  const uploaded = groupBy(upload, ([name, series]) => fingerprint(name, series));
  const changes: Changes = { added: 0, revised: 0, revisions: [] };
  const [newNames, renamed]: string[][] = [[], []];
  for (const [ownName, added] of upload) {
    const print = fingerprint(ownName, added);
    const twins = print !== undefined && uploaded.get(print)?.length === 1 ? (byFingerprint.get(print) ?? []) : [];
    const twin = twins.length === 1 ? twins[0][0] : ownName;
    const name = !upload.has(twin) && differOnlyByLabels(twin, ownName, added) ? twin : ownName;
    const old = stored.get(name);
    if (old) checkSameSeries(name, old, added);
    else newNames.push(quote(name));
    if (name !== ownName) renamed.push(`${quote(ownName)} into ${quote(name)}`);
    merged.set(name, old ? mergeSeries(name, old, added, changes) : added);
  }
  checkLimit(merged.size, "series");
  checkLimit(
    [...merged.values()].reduce((count, { values }) => count + values.length, 0),
    "values",
  );

  const notes = [`Merged: ${plural(changes.added, "new value")} in series that the dataset had.`];
  if (changes.revised > 0) {
    notes.push(
      `Replaced ${plural(changes.revised, "value")} by revised ones, such as ${changes.revisions.join(", ")}.`,
    );
  }
  if (newNames.length > 0) notes.push(`New series: ${listSome(newNames)}.`);
  if (renamed.length > 0) notes.push(`Merged by their labels: ${listSome(renamed, 3)}.`);
  return { series: merged, notes };
}

/** Two names are of one series only if all that one has and the other lacks comes from the labels that they share. */
function differOnlyByLabels(first: string, second: string, { labels = {} }: DatasetSeries): boolean {
  const texts = Object.values(labels).flatMap((text) => text.split(":"));
  const [a, b] = [first.split(":"), second.split(":")];
  return [...a, ...b].every((part) => (a.includes(part) && b.includes(part)) || texts.includes(part));
}
