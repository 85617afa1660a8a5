export { readAdjustmentsFile, readHierarchyFile } from "./files.ts";
export { type ProjectOptions, project } from "./index.ts";
export {
  type Adjustment,
  type Family,
  type HierarchyRow,
  PROJECTION_LIMITS,
  type ProjectionOptions,
} from "./inputs.ts";
export { type Flag, type ProjectedSeries, type Projection, projectionSchema } from "./output.ts";
