/** The words by which agencies mark the rows around a table's data. */

const FOOTNOTE =
  /^(#|\/\/|```|\*|©|\(?[a-z]\) ?\S|[a-z] ?[:=] |\(\d\)|(data )?sources?\b|(foot)?notes?\b|symbol legend|how to cite|https?:|generated|exported|retrieved|downloaded|prepared|produced|published|last updated|copyright|special value|available flags)/i;
const ID = /^(series ?id|cdid|dataset identifier( code)?|vector)\s?:?$/i;
const CODE = /^((agg\/)?sic|naics|nace|industry|code|title|description)\b/i;
const ATTRIBUTE =
  /^((pre)?units?( of measure)?|uom|(series|data) type|frequency|scale|multiplier|transform|(percentage )?weights?|source dataset id|seasonal adjustment)\s?:?$/i;
const RELEASE_DETAIL =
  /^(no\.? ?(of )?obs|series (start|end)|collection month|release date|date of (next )?publication|next release|last updated?|data extracted|important notes|(years|date|date range|rows) ?:)/i;
const UNIT =
  /^[([]?('?000s?|x ?1,?000|(in )?(thousands?|millions?)( of \w+)?|persons?( in thousands)?|people|number|count|percent(age)?|%|units?|dollars|\$)[)\]]?$/i;

export function isFootnote(text: string): boolean {
  return FOOTNOTE.test(text);
}

/** Heads a row that gives each column's id. */
export function isIdLabel(text: string): boolean {
  return ID.test(text);
}

/** Heads a row that describes the download, and so changes from one release to the next. */
export function isReleaseDetail(text: string): boolean {
  return RELEASE_DETAIL.test(text);
}

/** Heads a row that describes the columns, but cannot name them. */
export function isAttributeLabel(text: string): boolean {
  return ATTRIBUTE.test(text) || isReleaseDetail(text);
}

/** Heads a row above the data whose numbers are not values. */
export function isMetadataLabel(text: string): boolean {
  return isAttributeLabel(text) || isIdLabel(text) || CODE.test(text);
}

export function isUnit(text: string): boolean {
  return UNIT.test(text);
}

/** The cell that says what a row is about: its first, or its last where the columns run the other way. */
export function labelOf(cells: readonly string[]): string {
  const last = cells.at(-1) ?? "";
  return !isMetadataLabel(cells[0] ?? "") && (isAttributeLabel(last) || isIdLabel(last)) ? last : (cells[0] ?? "");
}
