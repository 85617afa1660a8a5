export { describeSeries, type SeriesDescription } from "./describe.ts";
export { type InferenceOptions, type InferredFamily, inferFamilies } from "./families.ts";
export { type Selection, selectEmployment } from "./select.ts";
