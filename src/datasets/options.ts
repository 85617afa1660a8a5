import iconv from "iconv-lite";
import { z } from "zod";

const text = z.string().trim().min(1).max(200);

export const datasetOptionsSchema = z.object({
  encoding: text
    .refine((name): boolean => iconv.encodingExists(name), "Unknown encoding; try utf-8, windows-1252 or macintosh")
    .optional()
    .describe("Character encoding of a file without a byte-order mark, such as windows-1250"),
  separator: z.enum(["comma", "semicolon", "tab", "pipe", "space"]).optional().describe("What separates the columns"),
  decimal: z.enum(["point", "comma"]).optional().describe("The decimal mark: point reads 1,234 as 1234"),
  date_order: z.enum(["dmy", "mdy", "ymd"]).optional().describe("The order of day, month and year in 01/02/2024"),
  date_column: text.optional().describe("Heading of the column with the dates or month counters"),
  series_column: text.optional().describe("Headings of the columns that name a series, separated by commas"),
  value_column: text.optional().describe("Headings of the columns with the values, separated by commas"),
  series_name: text.optional().describe("Name to give the series of a file that holds only one"),
  year: text
    .regex(/^[12]\d{3}$/, "Write the year with four digits")
    .optional()
    .describe("The year of a table that gives only months"),
  conflicts: z
    .enum(["later", "separate"])
    .optional()
    .describe("Where a series has two values for a month: keep the later one, or make separate series"),
});

export type DatasetOptions = z.infer<typeof datasetOptionsSchema>;
