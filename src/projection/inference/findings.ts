import type { Member } from "./history.ts";

export interface Found {
  parent: Member;
  children: Member[];
  grouping: "industry" | "ownership" | "area";
  /** The children equal the parent to within rounding. */
  complete: boolean;
}

export interface Findings {
  families: Found[];
  /** Parents whose children by name add up to more than they do. */
  exceeded: Member[];
}
