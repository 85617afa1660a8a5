import { utils, write } from "@e965/xlsx";
import { expect, test } from "vitest";
import { readAdjustmentsFile, readHierarchyFile } from "../../src/projection/files.ts";

const HEADINGS = "series,type,month,until,value,note\n";
const adjustmentsOf = (text) => readAdjustmentsFile(Buffer.from(text));

test("a hierarchy's columns may come in any order and letter case, under a title", () => {
  const text = "\ufeffOur industries\nTitle,Parent,Series,Grouping\nMining,total,021,trade\n\nTotal,,total\n";
  expect(readHierarchyFile(Buffer.from(text))).toEqual([
    { series: "021", parent: "total", title: "Mining", grouping: "trade" },
    { series: "total", title: "Total" },
  ]);
});

test("adjustments are read as spreadsheets write them", () => {
  const rows = '62,Change,Jan 2016,2016-06-01,"-1,200",Closes, in two steps\n# a remark\n23,growth,,,1.5%,\n';
  expect(adjustmentsOf(HEADINGS + rows)).toEqual([
    { series: "62", type: "change", month: "2016-01", until: "2016-06", value: -1200, note: "Closes, in two steps" },
    { series: "23", type: "growth", value: 1.5 },
  ]);
  expect(adjustmentsOf("series;type;value\n23;growth;1,5\n")).toEqual([{ series: "23", type: "growth", value: 1.5 }]);
  expect(adjustmentsOf(HEADINGS)).toEqual([]);
});

test("one workbook can hold both", () => {
  const book = utils.book_new();
  utils.book_append_sheet(
    book,
    utils.aoa_to_sheet([
      ["series", "parent"],
      [23, "total"],
    ]),
    "Tree",
  );
  const month = { t: "n", v: 42370, z: "mmm-yy" };
  utils.book_append_sheet(
    book,
    utils.aoa_to_sheet([
      ["series", "type", "month", "value"],
      [23, "change", month, 2000],
    ]),
    "Ours",
  );
  const bytes = write(book, { type: "buffer", bookType: "xlsx" });
  expect(readHierarchyFile(bytes)).toEqual([{ series: "23", parent: "total" }]);
  expect(readAdjustmentsFile(bytes)).toEqual([{ series: "23", type: "change", month: "2016-01", value: 2000 }]);
});

test.each([
  ["62,chnage,2016-01,,5,", /Line 2 has the type "chnage"/],
  ["62,change,soon,,5,", /Line 2 has "soon" for a month/],
  ["62,target,2024,,5,", /Line 2 has "2024" for a month/],
  ["62,change,2016-01,,many,", /Line 2 has "many" for a value/],
  ["62,change,2016-01,,5%,", /a change is in jobs/],
  ["62,change,2016-01,,2,000,A plant", /comma inside its value/],
  [",change,2016-01,,5,", /names no series/],
])("the row %s is refused", (row, message) => {
  expect(() => adjustmentsOf(`${HEADINGS}${row}\n`)).toThrow(message);
});

test("a file without the headings is refused", () => {
  expect(() => adjustmentsOf("62,change,2016-01,,5,\n")).toThrow(
    /Start with the row series,type,month,until,value,note/,
  );
});

test("an unknown heading is refused where it may stand for a missing one", () => {
  expect(() => adjustmentsOf("series,type,month,end,value\n62,change,2016-01,2020-12,5\n")).toThrow(/"end".*no until/);
  expect(adjustmentsOf("series,type,month,until,value,analyst\n62,growth,,,2,A\n")).toHaveLength(1);
});

test("a cell that Excel shows as 2.00% is a growth of 2", () => {
  const sheet = utils.aoa_to_sheet([
    ["series", "type", "value"],
    ["62", "growth", { t: "n", v: 0.02, z: "0.00%" }],
  ]);
  const bytes = write(utils.book_new(sheet), { type: "buffer", bookType: "xlsx" });
  expect(readAdjustmentsFile(bytes)).toEqual([{ series: "62", type: "growth", value: 2 }]);
});
