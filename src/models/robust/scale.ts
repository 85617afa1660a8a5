import { clamp } from "../../numerics/order-statistics.ts";

/** The unit-free scale that a series is modelled on: logarithms, or a plain ratio if it has negative values. */
export interface Scale {
  readonly logarithmic: boolean;
  /** The step that the values are published in, such as 100 jobs. 0 if they show none. */
  readonly grid: number;
  toModel(value: number): number;
  /** The inverse, kept within the values that a forecast may take. */
  toValue(modelled: number): number;
  /** How far one step of the grid moves the modelled value. */
  gridStepAt(value: number): number;
}

/** Added before taking logarithms, as a share of the mean, so that a zero is a large fall and not an infinite one. */
const OFFSET_SHARE = 0.02;
const RECORD_MULTIPLE = 5;
/** Fewer moves than this are steps of the series, and no evidence of a grid. */
const MOVES_SHOWING_GRID = 6;

function findGrid(values: Float64Array, unit: number): number {
  let step = Number.POSITIVE_INFINITY;
  let moves = 0;
  for (let t = 1; t < values.length; t++) {
    const move = Math.abs(values[t] - values[t - 1]);
    if (move <= 1e-9 * unit) continue;
    step = Math.min(step, move);
    moves++;
  }
  if (moves < MOVES_SHOWING_GRID) return 0;
  for (let t = 0; t < values.length; t++) {
    const steps = values[t] / step;
    if (Math.abs(steps - Math.round(steps)) > 1e-4) return 0;
  }
  return step;
}

export function chooseScale(values: Float64Array): Scale {
  let meanSize = 0;
  let record = 0;
  let logarithmic = true;
  for (let t = 0; t < values.length; t++) {
    meanSize += Math.abs(values[t]) / values.length;
    record = Math.max(record, Math.abs(values[t]));
    if (values[t] < 0) logarithmic = false;
  }
  const unit = meanSize || 1;
  const grid = findGrid(values, unit);
  const ceiling = RECORD_MULTIPLE * record;
  if (!logarithmic) {
    return {
      logarithmic,
      grid,
      toModel: (value) => value / record,
      toValue: (modelled) => clamp(modelled * record, -ceiling, ceiling),
      gridStepAt: () => grid / record,
    };
  }
  const offset = OFFSET_SHARE * unit + grid;
  return {
    logarithmic,
    grid,
    toModel: (value) => Math.log((value + offset) / unit),
    toValue: (modelled) => clamp(Math.exp(modelled) * unit - offset, 0, ceiling),
    gridStepAt: (value) => grid / (value + offset),
  };
}
