import fc from "fast-check";
import { expect, test } from "vitest";
import { readDataset } from "../../src/datasets/read.ts";
import { RequestError } from "../../src/input/errors.ts";
import { generate, plans } from "./generated-files.ts";
import { A, across, files, lines, MONTHS, read, readWhole, refusal, scaled, table } from "./samples.ts";

/** FC_RUNS=5000 with any FC_SEED searches further. */
const settings = {
  seed: Number(process.env.FC_SEED ?? 1),
  numRuns: Number(process.env.FC_RUNS ?? 200),
  includeErrorInReport: true,
};
const leftOut = (notes: string[]) =>
  notes.reduce((sum, note) => sum + Number(/^Left out (\d+) number/.exec(note)?.[1] ?? 0), 0);

test("any layout gives its series under their own names, and the notes count every other number", () => {
  fc.assert(
    fc.property(plans, (plan) => {
      const { files, expected, extras } = generate(plan);
      const { series, notes } = readDataset(files);
      expect(series.size).toBe(expected.length);
      for (const { area, industry, firstMonth, values } of expected) {
        const [name, found] = [...series].find(([, some]) => some.values[0] === values[0]) ?? [];
        expect(found).toMatchObject({ firstMonth, values });
        if (plan.areas > 1) expect(name).toContain(area);
        expect(`${name} ${found.labels?.measure}`).toContain(industry);
      }
      expect(leftOut(notes)).toBe(extras);
    }),
    settings,
  );
});

test("a damaged layout is refused, or else each value is in a series or counted in a note", () => {
  const damage = fc.tuple(fc.constantFrom("drop", "swap", "insert", "blank", "repeat"), fc.nat(), fc.nat());
  const strays = [[], ["Revised"], ["Total", "", ""], ["Industry", "x", "y"], ["2018"], ["Date", "Other"]];
  fc.assert(
    fc.property(plans, fc.array(damage, { minLength: 1, maxLength: 3 }), (plan, edits) => {
      const { books, asText } = generate(plan);
      const rows = Object.values(Object.values(books)[0])[0];
      for (const [kind, first, second] of edits) {
        const [at, other] = [first % rows.length, second % rows.length];
        if (kind === "drop" && rows.length > 1) rows.splice(at, 1);
        if (kind === "swap") [rows[at], rows[other]] = [rows[other], rows[at]];
        if (kind === "insert") rows.splice(at, 0, strays[second % strays.length]);
        if (kind === "blank") rows[at] = rows[at].map((cell, column) => (column === second % 4 ? "" : cell));
        if (kind === "repeat")
          rows.splice(
            other,
            0,
            rows[at].map((cell) => (cell >= 1e6 ? cell + 5e5 : cell)),
          );
      }
      const text = asText(rows);
      let file: ReturnType<typeof readDataset>;
      try {
        file = readDataset(text);
      } catch (error) {
        return error instanceof RequestError;
      }
      const kept = new Set(JSON.stringify([...file.series]).match(/\d{7}/g));
      const lost = new Set(text.match(/\d{7}/g)?.filter((value) => !kept.has(value)));
      return lost.size <= leftOut(file.notes);
    }),
    settings,
  );
});

test("a second value for a month is never taken silently", () => {
  fc.assert(
    fc.property(plans, fc.nat(), (plan, pick) => {
      const { books, asText } = generate({ ...plan, yearsBy: "table" });
      const rows = Object.values(Object.values(books)[0])[0];
      const data = rows.filter((row) => row.some((cell) => cell >= 1e6));
      const row = data[pick % data.length];
      rows.splice(
        rows.indexOf(row),
        0,
        row.map((cell) => (cell >= 1e6 ? cell + 5e5 : cell)),
      );
      expect(refusal(asText(rows))).toMatch(/has two values for/);
    }),
    { ...settings, numRuns: settings.numRuns / 2 },
  );
});

const header = (from = 0, to = 14) => `Industry,${MONTHS.slice(from, to).map((m) => m.iso)}`;
const stretch = (title, from, to, factor = 1) => [
  title,
  header(from, to),
  `Mining,${scaled(A, factor).values.slice(from, to)}`,
  "",
];

test("tables with other titles are one series only if it carries on at the same level", () => {
  const joined = read(lines(stretch("From the census", 0, 7), stretch("From the survey", 7, 14)));
  expect(joined).toMatchObject({
    series: { Mining: A },
    notes: [expect.stringContaining("joined across tables whose titles differ")],
  });
  expect(Object.keys(read(lines(stretch("State", 0, 7), stretch("City", 7, 14, 0.5))).series)).toEqual([
    "State:Mining",
    "City:Mining",
  ]);
});

test("a quarterly table below a monthly one is not read under its months", () => {
  const { series, notes } = read(
    lines(header(), `Mining,${A.values}`, "", "Wages", "Industry,2019Q1,2019Q2,2019Q3", "Mining,7,8,9"),
  );
  expect([series, notes]).toEqual([{ Mining: A }, [expect.stringMatching(/3 numbers in tables that are quarterly/)]]);
});

test("a table's first heading may name its area", () => {
  const area = (name, factor) => [header().replace("Industry", name), `Mining,${scaled(A, factor).values}`];
  expect(read(lines(area("State", 2), area("City", 1))).series).toEqual({
    "State:Mining": scaled(A, 2),
    "City:Mining": A,
  });
});

test("tables side by side are refused if their rows do not line up", () => {
  expect(refusal(table(",a,,b", (m) => `${m.iso},${m.a},${m.year - 3}-${m.mm},${m.b}`))).toMatch(
    /Two columns of dates differ/,
  );
  const text = lines(`${header(0, 3)},${header(3, 6)}`, "Mining,1,2,3,Retail,7,8,9", "Retail,4,5,6,Mining,1,2,3");
  expect(refusal(text)).toMatch(/Two columns headed "Industry" differ/);
});

test("a flag of 0 or 1 is no series, and a year among a JSON series' months is counted", () => {
  const flagged = table(
    "series,date,jobs,is_preliminary",
    ...["a", "b"].map((key) => (m) => `${key},${m.iso},${m.a},${m.year - 2019}`),
  );
  expect(read(flagged).series).toEqual({ a: A, b: A });
  const data = [
    { year: "2019", period: "M13", value: "4" },
    ...MONTHS.map((m) => ({ year: `${m.year}`, period: `M${m.mm}`, value: `${m.a}` })),
  ];
  expect(read({ Results: { series: [{ seriesID: "a", data }] } })).toMatchObject({
    series: { a: A },
    notes: [expect.stringMatching(/1 number in rows for whole years/)],
  });
});

test("numbers that no table takes are counted", () => {
  const { series, notes } = read(lines("Weights,4,5,6", "", header(), `Mining,${across((m) => m.a)}`));
  expect([series, notes]).toEqual([{ Mining: A }, ['Left out 3 numbers outside the data: "Weights 4 5 6" (line 1).']]);
});

test("overlapping downloads agree, or the user says what the second value is", () => {
  const downloads = (last) =>
    files({ "old.csv": table("date,a", (m) => `${m.iso},${m.a}`), "new.csv": `date,a\n2020-02,${last}\n2020-03,9\n` });
  expect(read(downloads(1421)).series.a.values).toEqual([...A.values, 9]);
  expect(() => readWhole(downloads(5))).toThrow(
    expect.objectContaining({
      message: expect.stringMatching(/line 15 of "old.csv".*line 2 of "new.csv"/),
      question: expect.objectContaining({ option: "conflicts" }),
    }),
  );
  const later = read(downloads(5), { conflicts: "later" });
  expect(later.series.a.values.slice(-2)).toEqual([5, 9]);
  expect(later.notes).toEqual([expect.stringMatching(/1 number that later values replace: "1421"/)]);
  expect(
    read(lines(header(), `Other,${A.values}`, `Other,${scaled(A, 2).values}`), { conflicts: "separate" }).series,
  ).toEqual({ Other: A, "Other (2)": scaled(A, 2) });
});

test("a month that is both provisional and final is a conflict, and not two series", () => {
  const text = table(
    "series,date,value,kind",
    (m) => `a,${m.iso},${m.a},F`,
    (m) => `b,${m.iso},${m.b},F`,
  );
  expect(refusal(`${text}a,2020-02,7,P\n`)).toMatch(/"a" has two values/);
});
