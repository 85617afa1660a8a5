import { expect, test } from "vitest";
import { mergeDatasets } from "../../src/datasets/merge.ts";
import { JAN_2019, readWhole } from "./samples.ts";

const merge = (stored, upload) => mergeDatasets(readWhole(stored).series, readWhole(upload).series);
const areas = (...rows) => `area,code,date,value\n${rows.join("\n")}\n`;

test("new months are added, revisions replace with a note, and gaps erase nothing", () => {
  const { series, notes } = merge(
    "date,a,b\n2019-01,1,5\n2019-02,2,6\n2019-03,3,7\n",
    "date,a,c\n2019-01,9,\n2019-02,,\n2019-04,,8\n2019-05,4,9\n",
  );
  expect(Object.fromEntries(series)).toEqual({
    a: { firstMonth: JAN_2019, values: [9, 2, 3, null, 4] },
    b: { firstMonth: JAN_2019, values: [5, 6, 7] },
    c: { firstMonth: JAN_2019 + 3, values: [8, 9] },
  });
  expect(notes.join(" ")).toMatch(/1 new value.*Replaced 1 value.*"a" in Jan 2019 from 1 to 9.*New series: "c"/);
});

test("one area's file finds its series in a dataset of several", () => {
  const { series } = merge(areas("N,62,2019-01,1", "S,62,2019-01,2"), areas("S,62,2019-02,3", "S,23,2019-02,4"));
  expect([series.get("N:62").values, series.get("S:62").values]).toEqual([[1], [2, 3]]);
});

test("another area's series of the same name is refused", () => {
  expect(() => merge(areas("N,62,2019-01,1"), areas("S,62,2019-02,3"))).toThrow(
    /"62" has area "N" in the dataset and "S" in the upload/,
  );
});
