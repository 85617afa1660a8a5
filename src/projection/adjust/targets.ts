import { clamp } from "../../numerics/order-statistics.ts";
import { clashOf } from "../wording.ts";
import { type Bent, bend, CLOSE_ENOUGH, type Restriction } from "./bend.ts";
import { CLASH_REASON, FREE_SERIES_VARIANCE, type Goal, LARGEST_MISS, missOf } from "./goals.ts";
import { type Grid, meansOf, pathOf, type Workspace } from "./grid.ts";

/** A series' size counts as at least this share of the largest, which keeps the equations well conditioned. */
const LEAST_SIZE = 1e-3;
/** What is left of the variance of a series that should move only if nothing else can. */
const PINNED_VARIANCE = 1e-5;

/**
 * Bends each series that has a target, holds it there, and reconciles the others around it. The `pinned` series keep to
 * the paths given for them as far as the targets allow. The result is not rounded.
 */
export function holdTargets(
  { reconciler, variances, beforeZeroFloor }: Workspace,
  grid: Grid,
  goals: readonly Goal[],
  pinned: ReadonlyMap<number, Float64Array> = new Map(),
): Grid {
  const held = [...new Set(goals.map(({ series }) => series))];
  const levels = meansOf(grid);
  const largest = levels.reduce((most, level) => Math.max(most, level), 1);
  const sizes = levels.map((level) => clamp(level / largest, LEAST_SIZE, 1));
  const covariances = reconciler.covariances(sizes, held);
  const benchmarks = goals.map((goal) => ({ ...goal, path: held.indexOf(goal.series) }));
  const bendAll = (restrict?: Restriction): Bent =>
    bend(
      held.map((series) => pathOf(grid, series)),
      benchmarks,
      covariances,
      restrict,
    );
  const isMet = ({ gaps }: Bent): boolean => goals.every((goal, k) => missOf(goal, gaps[k]) <= LARGEST_MISS);

  const reconcileAround = ({ paths }: Bent, month: number): Float64Array | undefined => {
    const [values, weights] = [grid[month].slice(), variances[month].slice()];
    // Starting from reconciled values gives what the models' own would, once the series at zero are put back below it.
    for (let series = 0; series < values.length; series++) {
      if (values[series] === 0) values[series] = Math.min(0, beforeZeroFloor[month][series]);
    }
    for (const [series, path] of pinned) {
      values[series] = path[month];
      weights[series] *= PINNED_VARIANCE;
    }
    held.forEach((series, k) => {
      values[series] = paths[k][month];
      weights[series] = 0;
    });
    return reconciler.solve(values, weights);
  };

  const alone = bendAll();
  const solved: Grid = [];
  while (isMet(alone) && solved.length < grid.length) {
    const values = reconcileAround(alone, solved.length);
    if (!values) break;
    solved.push(values);
  }
  if (solved.length === grid.length) return solved;

  // The paths meet their targets but not each other: in some month a child passes its parent, or all the members of a
  // family are held and their seasons differ. So they are bent again, and made to agree in every round.
  const looseVariances = sizes.map((size) => size * FREE_SERIES_VARIANCE);
  for (const series of held) looseVariances[series] = sizes[series];
  const agreed: Grid = grid.map((values) => values.slice());
  const together = bendAll((month, wanted) => {
    held.forEach((series, k) => {
      agreed[month][series] = wanted[k];
    });
    agreed[month] = reconciler.solveFree(agreed[month], looseVariances);
    return held.map((series) => agreed[month][series]);
  });
  if (isMet(together)) return agreed.map((values, month) => reconcileAround(together, month) ?? values);

  const missed = benchmarks.filter((_, k) => !(Math.abs(together.gaps[k]) <= CLOSE_ENOUGH));
  const involved = benchmarks.filter(({ path, from, to }) =>
    missed.some((other) => other.from <= to && from <= other.to && covariances[path][other.path] !== 0),
  );
  throw clashOf(
    involved.map(({ adjustment }) => adjustment),
    CLASH_REASON,
  );
}
