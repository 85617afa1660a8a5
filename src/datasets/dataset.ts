/** A series from its first month to its last. A month missing in between is `null`. */
export interface DatasetSeries {
  firstMonth: number;
  values: (number | null)[];
  /** What the file calls the series beside its code, such as `Manufacturing`. */
  title?: string;
  /** The other cells that describe the series, by their heading: its area, ownership, measure, adjustment or unit. */
  labels?: Record<string, string>;
}

/** Named series that requests refer to instead of carrying them. */
export type Dataset = ReadonlyMap<string, DatasetSeries>;
