import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { DATASET_LIMITS, readDataset } from "../../src/datasets/read.ts";
import { parseMonth, readRows } from "../../src/datasets/rows.ts";
import { A, B, dateCell, files, JAN_2019, MONTHS, read, readWhole, refusal, table, workbook } from "./samples.ts";

const wide = table("date,a,b", (m) => `${m.iso},${m.a},${m.b}`);
const year = (wanted) =>
  `date,a,b\n${MONTHS.filter((m) => m.year === wanted)
    .map((m) => `${m.iso},${m.a},${m.b}\n`)
    .join("")}`;
const rows = (date = dateCell) => [["Month", "a", "b"], ...MONTHS.map((m) => [date(m), m.a, m.b])];

describe("workbooks", () => {
  test.each(["xlsx", "biff8"])("%s: date cells, a merged title, formulas and a sheet of notes", (type) => {
    const book = workbook(
      {
        Notes: [
          ["Date", "Change"],
          ["2020-01-05", "Added a column"],
        ],
        Jobs: [["Jobs by month"], ...rows()],
        Empty: [],
      },
      type,
      ({ Sheets }) => {
        Sheets.Jobs["!merges"] = [{ s: { r: 0, c: 0 }, e: { r: 0, c: 2 } }];
        Sheets.Jobs.B3.f = "1000+200";
        Sheets.Jobs.C3.v = 40.50000000000001;
      },
    );
    expect(read(book).series).toEqual({ a: A, b: B });
    expect(read(book).notes.join()).toMatch(/without monthly series: sheet "Notes"/);
    expect(readWhole(book).series.get("a").labels).toEqual({ sheet: "Jobs", caption: "Jobs by month" });
  });

  test("dates that count from 1904", () => {
    const book = workbook({ Jobs: rows((m) => dateCell(m, 24_107)) }, "xlsx", (made) =>
      Object.assign(made, { Workbook: { WBProps: { date1904: true } } }),
    );
    expect(read(book).series).toEqual({ a: A, b: B });
  });

  test("a merged label holds for its rows, a code keeps its zeros, and 1.234 is a decimal", () => {
    const code = (v) => ({ t: "n", v, z: "0000" });
    const book = workbook(
      {
        Jobs: [
          ["area", "code", "2019-01", "2019-02", "2019-03"],
          ["North", code(5), 1.234, 2, 3],
          [null, code(6), 4, 5, 6],
          ["South", code(7), 7, 8, 9],
        ],
      },
      "xlsx",
      ({ Sheets }) => {
        Sheets.Jobs["!merges"] = [{ s: { r: 1, c: 0 }, e: { r: 2, c: 0 } }];
      },
    );
    expect(readWhole(book).series.get("0006").labels.area).toBe("North");
    expect(read(book).series["0005"].values).toEqual([1.234, 2, 3]);
  });

  test("an error or a formula without its result is refused with its place, and #N/A is missing", () => {
    const withCell = (cell) =>
      workbook({ Jobs: rows() }, "xlsx", ({ Sheets }) => Object.assign(Sheets.Jobs, { B4: cell }));
    expect(refusal(withCell({ t: "e", v: 0x07 }))).toMatch(/"#DIV\/0!".*row 4 of sheet "Jobs"/);
    expect(read(withCell({ t: "e", v: 0x2a })).series.a.values[2]).toBeNull();
    for (const result of ["", "<v></v>"]) {
      const parts = unzipSync(withCell({ t: "n", f: "B3+1", v: 777 }));
      const sheet = "xl/worksheets/sheet1.xml";
      parts[sheet] = Buffer.from(Buffer.from(parts[sheet]).toString().replace("<v>777</v>", result));
      expect(refusal(zipSync(parts))).toMatch(/formula in row 4.*without its result/);
    }
  });

  test("other readers get the same cells", () => {
    const book = workbook({
      Plan: [["series", "month", "value"], [], [" Café ", dateCell(MONTHS[0]), { t: "n", v: 0.045, z: "0.0%" }]],
    });
    expect(readRows(book)).toEqual([
      {
        name: "Plan",
        unit: "row",
        rows: [
          { position: 1, cells: ["series", "month", "value"] },
          { position: 3, cells: ["Café", "2019-01-01", "4.5%"] },
        ],
      },
    ]);
    expect(readRows(Buffer.from("series;parent\nMining, other;All\n"))[0].rows[1].cells).toEqual([
      "Mining, other",
      "All",
    ]);
    expect(["2019-01-01", "Jan 2019", "24228", "2019", "soon"].map((text) => parseMonth(text))).toEqual([
      JAN_2019,
      JAN_2019,
      JAN_2019,
      undefined,
      undefined,
    ]);
  });
});

describe("several files and archives", () => {
  const zip = zipSync({
    "jobs/2020.csv": Buffer.from(year(2020)),
    "jobs/2019.csv.gz": gzipSync(year(2019)),
    "__MACOSX/jobs/._2020.csv": Buffer.of(0, 5),
    "README.txt": Buffer.from("Read me\n"),
    "guide.pdf": Buffer.from("%PDF"),
  });

  test.each([
    ["files", files({ "2020.csv": year(2020), "2019.xlsx": workbook({ Sheet1: rows().slice(0, 13) }) })],
    ["gzip", gzipSync(wide)],
    ["a ZIP archive", zip],
    ["an archive in an archive", zipSync({ "inner.zip": zip })],
    ["text", wide],
  ])("reads %s", (_, content) => {
    expect(read(content).series).toEqual({ a: A, b: B });
  });

  test("a refusal names its file", () => {
    expect(refusal(files({ "a.csv": wide, "b.csv": "Nothing here\nat all\n" }))).toMatch(/"b.csv"/);
    expect(
      refusal(zipSync({ "a.csv": Buffer.from(wide), "b.csv": Buffer.from(wide.replace("1217", "many")) })),
    ).toMatch(/"many".*line 3 of "b.csv"/);
  });

  test("a damaged archive is refused", () => {
    const stored = Buffer.from(zipSync({ "a.csv": Buffer.from(wide) }, { level: 0 }));
    expect(refusal(stored.subarray(0, -30))).toMatch(/^unreadable.*damaged/);
    stored.write("9", stored.indexOf("1217"));
    expect(refusal(stored)).toMatch(/^unreadable.*damaged/);
    expect(refusal(gzipSync(wide).subarray(0, -9))).toMatch(/^unreadable.*damaged/);
  });

  test("what an archive expands to is bounded", () => {
    const declaring = (size) => {
      const archive = Buffer.from(zipSync({ "a.csv": Buffer.from(wide) }));
      archive.writeUInt32LE(size, archive.indexOf("504b0102", 0, "hex") + 24);
      return archive;
    };
    expect(refusal(declaring(DATASET_LIMITS.bytes + 1))).toMatch(/^too_large.*once it is unpacked/);
    expect(refusal(declaring(10))).toMatch(/^unreadable.*damaged/);
    const megabyte = gzipSync(Buffer.alloc(2 ** 20));
    expect(refusal(Buffer.concat(Array(DATASET_LIMITS.bytes / 2 ** 20 + 1).fill(megabyte)))).toMatch(
      /^too_large.*once it is unpacked/,
    );
    expect(refusal(gzipSync(gzipSync(gzipSync(gzipSync(wide)))))).toMatch(/^too_large.*inside one another/);
  });
});

test("readDataset says what it takes", () => {
  expect(() => readDataset("data/jobs.csv")).toThrow(/looks like the name of a file/);
  for (const wrong of [undefined, {}, [], ["a.csv"]])
    expect(() => readDataset(wrong)).toThrow(/a file's bytes or text/);
});

test("the reader's imports, those of types too, form no circle", () => {
  const root = resolve(import.meta.dirname, "../../src/datasets");
  const sources = readdirSync(root, { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => join(root, file));
  const importsOf = (file) =>
    Array.from(readFileSync(file, "utf8").matchAll(/from "(\.[^"]+)"/g), ([, path]) => resolve(dirname(file), path));
  const open = new Map(sources.map((file) => [file, importsOf(file)]));
  for (let before = Infinity; open.size < before; ) {
    before = open.size;
    for (const [file, imports] of open) if (!imports.some((other) => open.has(other))) open.delete(file);
  }
  expect(sources.length).toBeGreaterThan(10);
  expect([...open.keys()]).toEqual([]);
});
