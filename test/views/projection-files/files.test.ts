import { read, utils } from "@e965/xlsx";
import { parse } from "csv-parse/sync";
import { strFromU8, unzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import {
  projectionCsv,
  projectionReport,
  projectionWorkbook,
  publishedTable,
} from "../../../src/views/projection-files/index.ts";
import { projected, projectionOf, SAMPLE } from "./sample.ts";

const bytesOf = (projection) => Buffer.concat([...projectionWorkbook(projection)]);
const bookOf = (projection) => read(bytesOf(projection), { cellNF: true });
const rowsOf = (book, sheet: string) => utils.sheet_to_json<unknown[]>(book.Sheets[sheet], { header: 1, defval: null });
const partOf = (projection, path: string) => strFromU8(unzipSync(bytesOf(projection))[path]);
const csvOf = (projection) => parse<Record<string, string>>([...projectionCsv(projection)].join(""), { columns: true });

describe("the published table", () => {
  it("groups rows by area, and gives their growth", () => {
    const [vermont, essex] = publishedTable(SAMPLE);
    expect([vermont.area, essex.area]).toEqual(["Vermont", "Essex"]);
    expect(vermont.rows.map(({ code, isParent }) => [code, isParent])).toEqual([
      ["10", true],
      ["23", false],
      ["", false],
    ]);
    expect(vermont.rows[0].tenYears).toEqual({ change: 500, share: 0.5 });
    expect(1000 * (1 + Number(vermont.rows[0].yearlyRate)) ** 10).toBeCloseTo(1500);
    expect(vermont.rows[2]).toMatchObject({ tenYears: { share: null }, yearlyRate: null });
  });
});

describe("a projection's CSV", () => {
  it("has a row for each series and month", () => {
    const rows = csvOf(SAMPLE);
    expect(rows).toHaveLength(4 * 120);
    expect(rows[0]).toEqual({
      series: "VT:10",
      title: "Total",
      area: "Vermont",
      code: "10",
      level: "0",
      parent: "",
      month: "2015-07",
      month_counter: "24186",
      forecast: "1000",
      lower_80: "990",
      upper_80: "1010",
      lower_95: "980",
      upper_95: "1020",
      unreconciled: "1001",
      actual: "990",
    });
    expect(rows[1].actual).toBe("");
    expect(rows[239]).toMatchObject({
      series: "VT:23",
      parent: "VT:10",
      month: "2025-06",
      forecast: "1119",
      actual: "",
    });
  });

  it("keeps formulas, commas and line breaks as text", () => {
    const [row] = csvOf(projectionOf([projected("=1+1", 50, { title: 'a,"b"\r\nc', area: "@x" })]));
    expect(row).toMatchObject({ series: "'=1+1", title: 'a,"b"\r\nc', area: "'@x", forecast: "50" });
  });
});

describe("a projection's workbook", () => {
  const book = bookOf(SAMPLE);

  it("opens on the published table, with real numbers, formats, indents and frozen headings", () => {
    expect(book.SheetNames).toEqual([
      "Projections",
      "Months",
      "Flags",
      "Adjustments",
      "Left out",
      "Errors",
      "Revisions",
      "Notes",
    ]);
    const [, , headings, total, , , essex] = rowsOf(book, "Projections");
    expect(headings.slice(0, 3)).toEqual(["Area", "Code", "Title"]);
    expect(headings[5]).toMatch(/Jun 2025/);
    expect(total).toEqual([
      "Vermont",
      "10",
      "Total",
      1000,
      1100,
      1500,
      100,
      expect.closeTo(0.1),
      500,
      0.5,
      expect.closeTo(0.0414, 4),
      "VT:10",
    ]);
    expect(essex[1]).toBe("00");
    expect(["D4", "J4", "K4"].map((place) => book.Sheets.Projections[place].w)).toEqual(["1,000", "50.0%", "4.14%"]);
    const sheet = partOf(SAMPLE, "xl/worksheets/sheet1.xml");
    expect(sheet).toMatch(/ySplit="3"[^>]*state="frozen"/);
    const style = Number(/<c r="C5" s="(\d+)"/.exec(sheet)?.[1]);
    expect(partOf(SAMPLE, "xl/styles.xml").split("<cellXfs")[1].split("<xf ")[style + 1]).toContain('indent="1"');
  });

  it("has the months, flags, adjustments, left-out series, errors and revisions", () => {
    const [headings, total] = rowsOf(book, "Months");
    expect([headings[3], headings.at(-2)]).toEqual(["Jul 2015", "Jun 2025"]);
    expect(total.slice(3, -1)).toEqual(SAMPLE.series[0].forecast);
    expect(
      rowsOf(book, "Flags")
        .slice(1)
        .map((row) => row[6]),
    ).toEqual(["Fell", "Rose"]);
    expect(rowsOf(book, "Adjustments")[1].slice(0, 6)).toEqual([
      "VT:23",
      "change",
      "Jan 2016",
      null,
      200,
      "A bridge is built",
    ]);
    expect(rowsOf(book, "Left out")[1]).toContain("It measures hours, not jobs.");
    expect(rowsOf(book, "Errors").at(-1)).toEqual(["All levels", 24, 3, 0.015, 0.0175, 0.025]);
    expect(
      rowsOf(book, "Revisions")
        .slice(3)
        .map((row) => [row[3], row[7], row.at(-1)]),
    ).toEqual([
      ["Revised", 70, "VT:23"],
      ["Added", null, "Essex:00"],
      ["Removed", null, "Gone"],
    ]);
  });

  it("keeps the data's precision, and leaves out the sheets that do not apply", () => {
    const tenths = bookOf(projectionOf([projected("a", 12.3)], { decimals: 1, base_month: "2015-12" }));
    expect(tenths.Sheets.Projections.D4.w).toBe("12.3");
    expect(tenths.Sheets.Projections.D3.v).toMatch(/\n2015$/);
    expect(tenths.SheetNames).not.toContain("Errors");
  });

  it("keeps any title as text, in a file that stays valid", () => {
    const titles = ["=SUM(A1:A9)", "<b>&amp;</b>", "a\u0000b\u001bc\uffff\ud800", "_x0041_", "😀".repeat(20_000)];
    const projection = projectionOf(titles.map((title, at) => projected(`s${at}`, 5, { title })));
    const cells = titles.map((_, at) => bookOf(projection).Sheets.Projections[`C${at + 4}`]);
    expect(cells.map(({ t, f }) => [t, f])).toEqual(titles.map(() => ["s", undefined]));
    expect(cells.slice(0, 3).map(({ v }) => v)).toEqual([titles[0], titles[1], "a\ufffdb\ufffdc\ufffd\ufffd"]);
    expect(cells[4].v.length).toBeLessThanOrEqual(32_767);
    const sheet = partOf(projection, "xl/worksheets/sheet1.xml");
    expect(sheet).toContain(">_x005F_x0041_<");
    expect(sheet).not.toMatch(/(?!\n)[\p{Cc}\uffff]/u);
  });

  it("comes in chunks that make a whole file", () => {
    const large = projectionOf(Array.from({ length: 300 }, (_, at) => projected(`Série ${at}`, 1000 * at)));
    expect([...projectionWorkbook(large)].length).toBeGreaterThan(3);
    expect(rowsOf(bookOf(large), "Months")[300].slice(2, 4)).toEqual(["Série 299", 299_000]);
  });
});

describe("a projection's report", () => {
  it("has every part, and needs no other file", () => {
    const report = projectionReport(SAMPLE);
    for (const text of [
      "Vermont: Total",
      "+50.0%",
      "Fell",
      "A bridge is built",
      "VT:hours",
      "1.75%",
      "+70",
      "One family",
    ]) {
      expect(report).toContain(text);
    }
    expect(report).not.toMatch(/<script|src=|href="(?!data:)|NaN|undefined/);
  });

  it("keeps users' text as text", () => {
    const text = '"><img src=x>';
    const series = projected(text, 5, { area: text, flags: [{ code: "level_shift", message: text, jobs: 1 }] });
    const report = projectionReport(
      projectionOf([series], { notes: [text], left_out: [{ name: text, reason: text }] }),
    );
    expect(report).toContain("&lt;img");
    expect(report).not.toContain("<img");
  });
});
