import { projectionJson } from "../../projection/json.ts";
import type { Projection } from "../../projection/output.ts";

interface FileFormat {
  contentType: string;
  /** Gives the file in pieces. Each writer is loaded only when it is needed, so that a command starts quickly. */
  write(projection: Projection): Promise<Iterable<string | Uint8Array>>;
}

/** The files that a projection can be written as, by their extension. */
export const PROJECTION_FILES = {
  xlsx: {
    contentType: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    write: async (projection) => (await import("./workbook.ts")).projectionWorkbook(projection),
  },
  csv: {
    contentType: "text/csv; charset=utf-8",
    write: async (projection) => (await import("./csv.ts")).projectionCsv(projection),
  },
  json: {
    contentType: "application/json; charset=utf-8",
    write: async (projection) => projectionJson(projection),
  },
  html: {
    contentType: "text/html; charset=utf-8",
    write: async (projection) => [(await import("./report.ts")).projectionReport(projection)],
  },
} satisfies Record<string, FileFormat>;

export type ProjectionFormat = keyof typeof PROJECTION_FILES;
