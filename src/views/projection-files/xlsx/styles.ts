import { DECLARATION, escaped, SPREADSHEET_NAMESPACE } from "./xml.ts";

const font = (size: number, colour: string, bold = false): string =>
  `<font>${bold ? "<b/>" : ""}<sz val="${size}"/><color rgb="FF${colour}"/><name val="Arial"/></font>`;
const solid = (colour: string): string =>
  `<fill><patternFill patternType="solid"><fgColor rgb="FF${colour}"/></patternFill></fill>`;

const FONTS = {
  plain: font(10, "000000"),
  bold: font(10, "000000", true),
  muted: font(9, "5A6470"),
  heading: font(10, "FFFFFF", true),
  title: font(14, "1F3A5F", true),
};
/** Excel reserves the first two fills. */
const FILLS = {
  none: '<fill><patternFill patternType="none"/></fill>',
  reserved: '<fill><patternFill patternType="gray125"/></fill>',
  heading: solid("1F3A5F"),
  shaded: solid("E8EEF5"),
};
const BORDERS = [
  "<border><left/><right/><top/><bottom/><diagonal/></border>",
  '<border><left/><right/><top/><bottom style="thin"><color rgb="FFD9DDE2"/></bottom><diagonal/></border>',
];
/** The ids below this are Excel's own number formats. */
const FIRST_FORMAT_ID = 164;
const DEEPEST_INDENT = 15;

export interface Style {
  font?: keyof typeof FONTS;
  fill?: keyof typeof FILLS;
  /** A number format, such as `#,##0`. */
  format?: string;
  align?: "left" | "right";
  indent?: number;
  wrap?: boolean;
  /** A line below the cell. */
  ruled?: boolean;
  /** Keeps text that begins like a formula from becoming one when someone edits the cell. */
  quoted?: boolean;
}

/** The styles that a workbook's cells use, which they refer to by number. */
export class Styles {
  private readonly formats: string[] = [];
  private readonly ids = new Map<string, number>([[this.markup({}), 0]]);

  idOf(style: Style): number {
    const markup = this.markup(style);
    if (!this.ids.has(markup)) this.ids.set(markup, this.ids.size);
    return this.ids.get(markup) as number;
  }

  xml(): string {
    const list = (tag: string, items: string[]): string =>
      items.length > 0 ? `<${tag} count="${items.length}">${items.join("")}</${tag}>` : "";
    const formats = this.formats.map(
      (format, at) => `<numFmt numFmtId="${FIRST_FORMAT_ID + at}" formatCode="${escaped(format)}"/>`,
    );
    return [
      `${DECLARATION}<styleSheet xmlns="${SPREADSHEET_NAMESPACE}">`,
      list("numFmts", formats),
      list("fonts", Object.values(FONTS)),
      list("fills", Object.values(FILLS)),
      list("borders", BORDERS),
      list("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
      list("cellXfs", [...this.ids.keys()]),
      list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
      "</styleSheet>",
    ].join("");
  }

  private markup({ font = "plain", fill = "none", format, align, indent, wrap, ruled, quoted }: Style): string {
    if (format && !this.formats.includes(format)) this.formats.push(format);
    const formatId = format ? FIRST_FORMAT_ID + this.formats.indexOf(format) : 0;
    const alignment =
      (align ? ` horizontal="${align}"` : "") +
      ' vertical="top"' +
      (wrap ? ' wrapText="1"' : "") +
      (indent ? ` indent="${Math.min(indent, DEEPEST_INDENT)}"` : "");
    return (
      `<xf numFmtId="${formatId}" fontId="${Object.keys(FONTS).indexOf(font)}" ` +
      `fillId="${Object.keys(FILLS).indexOf(fill)}" borderId="${ruled ? 1 : 0}" xfId="0"${quoted ? ' quotePrefix="1"' : ""} ` +
      `applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1"><alignment${alignment}/></xf>`
    );
  }
}
