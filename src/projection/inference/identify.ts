import { memoized } from "../../datasets/collections.ts";
import type { Dataset } from "../../datasets/dataset.ts";
import type { Area } from "./areas.ts";
import { type Clues, cluesOf } from "./clues.ts";
import { type CodeReading, codeReader } from "./codes.ts";
import type { Identity } from "./identity.ts";
import type { Industry } from "./industry.ts";
import { titledIndustry } from "./industry-titles.ts";
import { separateAreas, separateTables } from "./lookalikes.ts";
import { LONGEST_TEXT, type OtherMeasure, otherMeasure, saysAdjusted, withoutAdjustment } from "./measures.ts";

const NO_AREA: Area = { title: "", kind: "unknown" };

/** Weighs what each series' id, labels, name and title say, in that order. */
export function identify(dataset: Dataset): Identity[] {
  const clues = cluesOf(dataset);
  const readCode = codeReader(clues.flatMap(({ code }) => code ?? []));
  const readTitle = memoized(titleReading);
  const identities = clues.map((one) =>
    identityOf(
      one,
      one.code === undefined ? undefined : readCode(one.code),
      one.title === undefined ? undefined : readTitle(one.title.slice(0, LONGEST_TEXT)),
    ),
  );
  separateAreas(identities, clues);
  separateTables(identities, clues);
  return identities;
}

function identityOf(clues: Clues, coded: CodeReading | undefined, titled: TitleReading | undefined): Identity {
  const { name, id, labelled, named, title } = clues;
  // CES gives some of government's parts the titles of private industries.
  const industry = coded?.industry ?? (coded?.isCes ? undefined : titled?.industry);
  // A lower-case word such as `durable` serves as a code.
  const isWord = !coded && industry !== undefined && title === named.industry && /^[a-z_-]+$/.test(title ?? "");
  const owners = id?.owners ?? labelled.owners ?? named.owners;
  const measures = [labelled.measure, named.measure, industry ? titled?.phrase : titled?.measure];
  return {
    name,
    area: areaOf(clues),
    code: isWord ? title : coded?.code,
    title: isWord ? industry?.title : (title ?? coded?.title),
    industry,
    owners,
    measure: id ? id.measure : (measures.find((measure) => measure && !measure.isCount) ?? measures.find(Boolean)),
    adjusted: id?.adjusted ?? labelled.adjusted ?? named.adjusted ?? titled?.adjusted ?? false,
    industryKey: `${owners ?? ""}\n${coded?.code ?? id?.place ?? titled?.key ?? ""}`,
    table: `${id?.survey ?? ""}\n${(owners === undefined && labelled.unknownOwnership) || ""}`,
  };
}

/** An id gives only a number for an area within a state, so a label may supply its name. */
function areaOf({ id, labelled, named }: Clues): Area {
  if (!id?.area) return labelled.area ?? named.area ?? NO_AREA;
  const title = labelled.area?.title ?? "";
  const isName = /\p{L}{3}/u.test(title) && labelled.area?.kind !== "state" && title !== labelled.area?.state;
  return isName && /\d/.test(id.area.title) ? { ...id.area, title } : id.area;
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
