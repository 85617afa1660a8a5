import type { Dataset } from "../../datasets/dataset.ts";
import type { Area } from "./areas.ts";
import { type CodeAndTitle, codeReader, splitCode } from "./codes.ts";
import { groupBy } from "./group-by.ts";
import type { Industry } from "./industry.ts";
import { titledIndustry } from "./industry-titles.ts";
import { type Labelled, labelReader } from "./labels.ts";
import { LONGEST_TEXT, type OtherMeasure, otherMeasure, saysAdjusted, withoutAdjustment } from "./measures.ts";
import { memoized } from "./memoized.ts";
import { readNames, splitName } from "./name-parts.ts";
import { readSeriesId, type SeriesId } from "./series-ids.ts";

/** All that a series' id, name, title and labels say of it. */
export interface Identity {
  name: string;
  area: Area;
  code?: string;
  /** The file's own title, or else that of a well-known code. */
  title?: string;
  industry?: Industry;
  /** The ownership that the file gives beside the industry. */
  owners?: string;
  /** Left out for jobs, and where the file does not say. */
  measure?: OtherMeasure;
  adjusted: boolean;
  /** The same for one industry and ownership in every area. */
  industryKey: string;
  /** Whatever else sets series apart, such as their survey. Only series of one table can add up. */
  table: string;
}

const NO_AREA: Area = { title: "", kind: "unknown" };

export function identify(dataset: Dataset): Identity[] {
  const readLabels = labelReader(dataset);
  const entries = [...dataset].map(([name, { title, labels }]) => {
    const labelled = readLabels(labels);
    const parts = splitName(name).filter((part) => !labelled.understood.has(part));
    const id = [...parts, ...labelled.others.values()].reduce<SeriesId | undefined>(
      (found, text, at) => found ?? (at < parts.length || /\d{8}/.test(text) ? readSeriesId(text) : undefined),
      undefined,
    );
    return { name, title: title?.trim() || undefined, labelled, id, parts: id?.code ? [] : parts };
  });
  const named = readNames(entries.map(({ parts }) => parts));

  const split = memoized((text): CodeAndTitle => (text.length > LONGEST_TEXT ? { title: text } : splitCode(text)));
  const written = entries.map(({ id, title, labelled }, at): CodeAndTitle => {
    const texts = [title, named[at].industry, ...labelled.industries].flatMap((text) => (text ? [split(text)] : []));
    const code = id?.code ?? texts.find(({ code }) => code)?.code;
    const titles = texts.flatMap(({ title }) => title ?? []);
    // A key such as v2057812 serves as the title only if there is nothing else.
    const described = titles.find((text) => text === title || !/^\w*\d\w*$/.test(text));
    return { code, title: described ?? (code === undefined ? titles[0] : undefined) };
  });
  const readCode = codeReader(written.flatMap(({ code }) => code ?? []));
  const readTitle = memoized(titleReading);

  const identities = entries.map(({ name, id, labelled }, at): Identity => {
    const parts = named[at];
    const coded = written[at].code === undefined ? undefined : readCode(written[at].code);
    const text = written[at].title;
    const titled = text === undefined ? undefined : readTitle(text.slice(0, LONGEST_TEXT));
    const industry = coded?.industry ?? (coded?.isCes ? undefined : titled?.industry);
    // A lower-case word such as `durable` serves as a code.
    const isWord = !coded && industry !== undefined && text === parts.industry && /^[a-z_-]+$/.test(text ?? "");
    const owners = id?.owners ?? labelled.owners ?? parts.owners;
    const measures = [labelled.measure, parts.measure, industry ? titled?.phrase : titled?.measure];
    const area = labelled.area ?? parts.area ?? NO_AREA;
    return {
      name,
      area: id?.area
        ? { ...id.area, title: labelled.area?.title.match(/\p{L}{3}/u) ? area.title : id.area.title }
        : area,
      code: isWord ? text : coded?.code,
      title: isWord ? industry?.title : (text ?? coded?.title),
      industry,
      owners,
      measure: id ? id.measure : (measures.find((measure) => measure && !measure.isCount) ?? measures.find(Boolean)),
      adjusted: id?.adjusted ?? labelled.adjusted ?? parts.adjusted ?? titled?.adjusted ?? false,
      industryKey: `${owners ?? ""}\n${coded?.code ?? id?.place ?? titled?.key ?? ""}`,
      table: `${id?.survey ?? ""}\n${(owners === undefined && labelled.unknownOwnership) || ""}`,
    };
  });

  const labels = entries.map(({ labelled }) => labelled);
  separateAreas(identities, labels);
  separateTables(
    identities,
    labels.map(({ others, area }, at) =>
      others.set("\nmeasure", named[at].measureText).set("\nname", (area && named[at].area?.title) ?? ""),
    ),
  );
  return identities;
}

interface TitleReading {
  key: string;
  industry?: Industry;
  adjusted?: boolean;
  measure?: OtherMeasure;
  /** The measure, if the title names it in a way that no industry's title could. */
  phrase?: OtherMeasure;
}

function titleReading(title: string): TitleReading {
  const plain = withoutAdjustment(title) || title;
  return {
    key: plain.toLowerCase(),
    industry: titledIndustry(plain),
    adjusted: plain === title ? undefined : saysAdjusted(title),
    measure: otherMeasure(title),
    phrase: otherMeasure(title, true),
  };
}

/** Two areas of one name, such as two states' Orange County, get their other labels added to it. */
function separateAreas(identities: Identity[], labels: Labelled[]): void {
  for (const namesakes of groupBy(identities.keys(), (at) => identities[at].area.title).values()) {
    const qualifiers = new Set(namesakes.map((at) => labels[at].areaQualifier));
    if (qualifiers.size < 2 || qualifiers.has("")) continue;
    for (const at of namesakes) {
      const { area } = identities[at];
      identities[at].area = { ...area, title: `${area.title} (${labels[at].areaQualifier})` };
    }
  }
}

/** Where series still look alike, the coarsest labels that tell them apart divide the file into tables. */
function separateTables(identities: Identity[], others: Map<string, string>[]): void {
  const keyOf = ({ table, area, industryKey, adjusted, measure }: Identity): string =>
    [table, area.title, industryKey, adjusted, measure?.what].join("\n");
  const countWith = (heading: string): number =>
    new Set(identities.map((identity, at) => `${keyOf(identity)}\n${others[at].get(heading) ?? ""}`)).size;
  let count = new Set(identities.map(keyOf)).size;
  if (count === identities.length) return;
  const headings = [...new Set(others.flatMap((labels) => [...labels.keys()]))]
    .map((heading) => ({ heading, size: new Set(others.map((labels) => labels.get(heading))).size }))
    .filter(({ size }) => size > 1 && size < identities.length)
    .sort((a, b) => a.size - b.size);
  for (const { heading } of headings) {
    const separated = countWith(heading);
    if (separated === count) continue;
    count = separated;
    for (const [at, identity] of identities.entries()) identity.table += `\n${others[at].get(heading) ?? ""}`;
  }
}
