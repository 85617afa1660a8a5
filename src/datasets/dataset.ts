/** A series from its first month to its last. A month missing in between is `null`. */
export interface DatasetSeries {
  firstMonth: number;
  values: (number | null)[];
}

/** Named series that requests refer to instead of carrying them. */
export type Dataset = ReadonlyMap<string, DatasetSeries>;
