// Layouts in which a number is easily put in the wrong month or the wrong series.
import { expect, test } from "vitest";
import { nearestName, resolveName } from "../../src/datasets/lookup.ts";
import { A, files, JAN_2019, lines, NAMES, read, table, workbook } from "./samples.ts";

const year = (first: number) => NAMES.map((_, at) => first + at);

test.each(["Change from", "Net change", "% chg."])("months under %s are no values", (heading) => {
  const { series, notes } = read(
    lines(
      `,,,,${heading}`,
      "Industry,Jan 2019,Feb 2019,Mar 2019,Mar 2018",
      "Mining,100,104,105,5",
      "Retail,200,208,210,10",
    ),
  );
  expect(series.Mining).toEqual({ firstMonth: JAN_2019, values: [100, 104, 105] });
  expect(notes.join()).toMatch(/Left out 2 numbers.*Mar 2018/);
});

test.each([
  ["periodtype", "03", "02"],
  ["periodtype", "3", "2"],
  ["frequency", "Monthly", "Quarterly"],
])("rows whose %s is not %s are left out", (heading, monthly, quarterly) => {
  const quarters = [1, 2, 3, 4].map((quarter) => `23,2018,${quarterly},${quarter},${80 + quarter}`);
  const months = table(
    `indcode,periodyear,${heading},period,avgemp`,
    (m) => `23,${m.year},${monthly},${m.month},${m.a}`,
  );
  const { series, notes } = read(months + lines(quarters));
  expect(Object.values(series)).toEqual([A]);
  expect(notes.join()).toContain("other periods");
});

test("a rolling period's year goes with the month beside it", () => {
  for (const periods of [
    ["2018 Oct-Dec", "2018 Nov-Jan", "2018 Dec-Feb"],
    ["Oct-Dec 2018", "Nov-Jan 2019", "Dec-Feb 2019"],
  ]) {
    const { series } = read(
      lines(
        "Period,jobs",
        periods.map((period, at) => `${period},${at + 1}`),
      ),
    );
    expect(series.jobs).toEqual({ firstMonth: JAN_2019 - 2, values: [1, 2, 3] });
  }
});

test("a jump between two files, and a code for a missing value, get a note", () => {
  const file = (first) => lines(`Industry,${NAMES}`, `Mining,${year(first)}`);
  const notesOf = (second) => read(files({ "kent_2019.csv": file(100), "sussex_2020.csv": file(second) })).notes.join();
  expect(notesOf(9000)).toMatch(/"Mining" doubles or halves in 24240/);
  expect(notesOf(112)).not.toMatch(/doubles/);
  for (const code of ["-9999", "(10)"]) {
    expect(read(table("date,jobs", (m) => `${m.iso},${m.month === 5 ? code : m.a}`)).notes.join()).toContain(
      "negative numbers",
    );
  }
});

test("footnote marks do not split a series, and Eurostat's flags are read", () => {
  const sheet = (label, first) => [
    ["Industry", ...NAMES],
    ["Mining", ...year(first)],
    [label, ...year(first)],
  ];
  const { series } = read(workbook({ 2019: sheet("Retail 1/", 100), 2020: sheet("Retail 2/", 112) }));
  expect(series.Retail.values).toEqual([...year(100), ...year(112)]);
  expect(resolveName(new Map(Object.entries(series)), "Retail 1/")).toBe("Retail");
  const eurostat = lines(
    "freq,geo\\TIME_PERIOD\t2019-01 \t2019-02 \t2019-03 ",
    "M,AT\t230 \t231 i\t232 ",
    "M,BE\t: @C\t331 \t332 ",
  );
  expect(Object.values(read(eurostat).series).map(({ values }) => values)).toEqual([
    [230, 231, 232],
    [331, 332],
  ]);
});

test("a shortened area suggests that area, and spaces around a colon do not matter", () => {
  const dataset = new Map(["Kent:30", "Cayuga County:30"].map((name) => [name, { title: "Manufacturing" }]));
  expect(nearestName(dataset, "Cayuga:Manufacturing")).toBe("Cayuga County:30");
  expect(resolveName(dataset, "Kent: Manufacturing")).toBe("Kent:30");
});
