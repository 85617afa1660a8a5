import type { Area } from "./areas.ts";
import type { Industry } from "./industry.ts";
import type { OtherMeasure } from "./measures.ts";

/** All that a series' id, name, title and labels say of it. */
export interface Identity {
  name: string;
  area: Area;
  code?: string;
  /** The file's own title, or else that of a well-known code. */
  title?: string;
  industry?: Industry;
  /** The ownership that the file gives beside the industry. */
  owners?: string;
  /** Left out for jobs, and where the file does not say. */
  measure?: OtherMeasure;
  adjusted: boolean;
  /** The same for one industry and ownership in every area. */
  industryKey: string;
  /** Whatever else sets series apart, such as their survey. Only series of one table can add up. */
  table: string;
}
