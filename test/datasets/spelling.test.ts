import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { MONTH_NAMES } from "../../src/input/months.ts";
import { A, B, type Month, read, refusal, table } from "./samples.ts";

const wide = table("date,Cafés,b", (m) => `${m.iso},${m.a},${m.b}`);

describe("text", () => {
  it.each(["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"] as const)("reads %s, marked or not", (encoding) => {
    for (const addBOM of [true, false]) {
      expect(read(iconv.encode(wide, encoding, { addBOM })).series).toEqual({ Cafés: A, b: B });
    }
  });

  it("reads Windows-1252 and says so", () => {
    const file = read(iconv.encode(wide, "windows-1252"));
    expect(file).toMatchObject({ series: { Cafés: A }, notes: [expect.stringMatching(/Cafés.*line 1.*encoding/)] });
  });

  it("asks for the encoding of other code pages and of mixed files", () => {
    const cyrillic = iconv.encode(wide.replace("Cafés", "Работа"), "windows-1251");
    expect(refusal(cyrillic)).toMatch(/^unreadable.*line 1.*option encoding/);
    expect(read(cyrillic, { encoding: "windows-1251" }).series).toEqual({ Работа: A, b: B });
    expect(refusal(Buffer.concat([Buffer.from(wide), Buffer.of(0xe9)]))).toMatch(/not UTF-8 throughout/);
  });

  it.each([
    ["semicolons and decimal commas", wide.replaceAll(",", ";").replaceAll(".", ",")],
    ["tabs", wide.replaceAll(",", "\t")],
    ["pipes", wide.replaceAll(",", " | ")],
    ["spaces", wide.replaceAll(",", "   ")],
    ["a sep= line", `sep=^\r\n${wide.replaceAll(",", "^")}`],
    ["old Mac line ends", wide.replaceAll("\n", "\r")],
    ["Windows line ends after quotations", wide.replace(/[^,\n]+/g, '"$&"').replaceAll("\n", "\r\n")],
    ["no last line break", wide.trim()],
    ["padded quotes", wide.replace(/[^,\n]+/g, ' "$&" ')],
    ["decomposed accents", wide.normalize("NFD")],
  ])("reads %s", (_, text) => {
    expect(read(text).series).toEqual({ Cafés: A, b: B });
  });
});

describe("dates", () => {
  const name = (m: Month) => MONTH_NAMES[m.month - 1];
  const utc = (m: Month) => Date.UTC(m.year, m.month - 1);
  const local = (m: Month, locale: string) =>
    new Date(utc(m)).toLocaleDateString(locale, { month: "long", year: "numeric", timeZone: "UTC" });

  it.each<(m: Month) => unknown>([
    (m) => `${m.iso}-15T00:00:00+02:00`,
    (m) => new Date(utc(m) - 3_600_000).toISOString(),
    (m) => new Date(Date.UTC(m.year, m.month) - 1000).toISOString(),
    (m) => `${m.year}/${m.month}/1`,
    (m) => `${m.year}${m.mm}`,
    (m) => `${m.year}${m.mm}01`,
    (m) => `${m.year}M${m.mm}`,
    (m) => Number(`${m.year}.${m.mm}`),
    (m) => `${m.mm}/${m.year}`,
    (m) => `${m.month}/1/${m.year} 12:00:00 AM`,
    (m) => `01/${m.mm}/${m.year}`,
    (m) => `28.${m.mm}.${m.year}`,
    (m) => `${m.month}/1/${m.year % 100}`,
    (m) => `${name(m)}-${m.year % 100}`,
    (m) => `1-${name(m)}-${m.year % 100}`,
    (m) => `01${name(m).toUpperCase()}${m.year}`,
    (m) => `${name(m)} 1st, ${m.year}`,
    (m) => `${m.year} ${name(m)}`,
    (m) => local(m, "de"),
    (m) => local(m, "es"),
    (m) => local(m, "fr"),
    (m) => `${m.counter}.0`,
    (m) => m.counter.toLocaleString("en-US"),
    (m) => utc(m) / 86_400_000 + 25_569,
    (m) => utc(m) / 1000,
    (m) => utc(m),
  ])("reads %s", (spell) => {
    expect(read(table("date,a", (m) => `"${spell(m)}",${m.a}`)).series).toEqual({ a: A });
  });

  it("carries two-digit years over the turn of the century", () => {
    const rows = Array.from(
      { length: 87 * 12 },
      (_, at) => `${MONTH_NAMES[at % 12]}-${String(1939 + Math.floor(at / 12)).slice(2)},${at}`,
    );
    const { series, notes } = read(`date,a\n${rows.join("\n")}`);
    expect(series.a).toEqual({ firstMonth: 1939 * 12, values: rows.map((_, at) => at) });
    expect(notes[0]).toContain("Jan 1939");
  });

  it("says when its months could be the days of one month", () => {
    expect(read("date,a\n01/01/2020,1\n01/02/2020,2\n01/03/2020,3\n").notes).toEqual([
      expect.stringContaining("read as dmy"),
    ]);
  });

  it("asks for the order where both make monthly data", () => {
    const text = "date,a\n01/02/2024,1\n02/03/2024,2\n";
    expect(refusal(text)).toMatch(/"01\/02\/2024" \(line 2\) can be in Jan 2024 or in Feb 2024.*date_order/);
    expect(read(text, { date_order: "dmy" }).series.a.firstMonth).toBe(2024 * 12 + 1);
  });

  it("writes two-digit years in full when it asks", () => {
    expect(refusal("date,a\n01/02/99,1\n02/03/99,2\n")).toContain("can be in Jan 1999 or in Feb 1999");
  });
});

describe("numbers", () => {
  const values = (cells: string[], options = {}) =>
    read(`date;a\n${cells.map((text, at) => `2020-0${at + 1};${text}\n`).join("")}`, options).series.a.values;

  it.each([
    [
      ["1,234.5", "2,000"],
      [1234.5, 2000],
    ],
    [
      ["1.234,5", "2.000"],
      [1234.5, 2000],
    ],
    [
      ["1.234.567", "2.000"],
      [1234567, 2000],
    ],
    [
      ["1 234", "1\u202f234,5", "1'234"],
      [1234, 1234.5, 1234],
    ],
    [
      ["−5", "(1,200.5)", "7-", "1.2E3", "+0.125"],
      [-5, -1200.5, -7, 1200, 0.125],
    ],
    [
      ["30.3(P)", "#N/A", "(D)", "$12", "4.5%", "１２"],
      [30.3, null, null, 12, 4.5, 12],
    ],
  ])("reads %j", (cells, expected) => {
    expect(values(cells)).toEqual(expected);
  });

  it("asks for the decimal mark where no number tells", () => {
    expect(() => values(["1.234", "950"])).toThrow(/"1.234" \(line 2\) can be 1.234 or 1234.*option decimal/);
    expect(values(["1.234", "950"], { decimal: "comma" })).toEqual([1234, 950]);
  });

  it("takes a comma-separated file to have a decimal point, and says so", () => {
    const file = read(table("date,a", (m) => `${m.iso},"${m.a.toLocaleString("en-US")}"`));
    expect(file).toMatchObject({
      series: { a: A },
      notes: [expect.stringContaining('"1,200" (line 2) was read as 1200')],
    });
  });

  it("reads back any series written for any locale", () => {
    const cents = fc.array(fc.integer({ min: -1e11, max: 1e11 }), { minLength: 1, maxLength: 9 });
    fc.assert(
      fc.property(cents, fc.constantFrom("en-US", "de-DE", "fr-FR", "de-CH", "en-IN", "sv-SE"), (all, locale) => {
        const numbers = all.map((value) => value / 100);
        expect(values(numbers.map((value) => value.toLocaleString(locale, { minimumFractionDigits: 2 })))).toEqual(
          numbers,
        );
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe("names", () => {
  it("joins spellings of a label that do not overlap, and keeps apart those that do", () => {
    const rows = (odd: string) =>
      table(
        "area,code,date,value",
        (m) => `${m.month === 3 ? odd : "North"},62.0,${m.iso},${m.a}`,
        (m) => `North,48.0,${m.iso},${m.b}`,
      );
    for (const odd of ["NORTH", "North.", "Ｎｏｒｔｈ"]) {
      expect(read(rows(odd))).toMatchObject({ series: { 62: A, 48: B }, notes: [`"${odd}" was read as "North".`] });
    }
    expect(
      read(
        table(
          "series,date,value",
          (m) => `a,${m.iso},${m.a}`,
          (m) => `A,${m.iso},${m.b}`,
        ),
      ).series,
    ).toEqual({ a: A, A: B });
    expect(read(table("date,a,A", (m) => `${m.iso},${m.a},${m.b}`)).series).toEqual({ a: A, A: B });
  });

  it("joins a heading that one table writes in capitals", () => {
    expect(Object.keys(read("date,MINING\n2019-01,5\n\ndate,Mining\n2019-02,6\n").series)).toEqual(["Mining"]);
  });
});

it("asks whether 1.010 is a thousand and ten where its series also has 995", () => {
  expect(refusal("date,a\n2019-01,995\n2019-02,1.010\n")).toMatch(/"1.010".*option decimal/);
  expect(read("date,a,b\n2019-01,995,1.010\n2019-02,996,1.011\n").series.b.values).toEqual([1.01, 1.011]);
});
