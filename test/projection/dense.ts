import { Matrix, pseudoInverse } from "ml-matrix";
import { range, sum } from "./support.ts";

/**
 * Reconciles with dense matrices and no cleverness: tries every set of bottom series at zero, and keeps the best
 * solution that has no negative value. A variance of 0 holds a series. Gives nothing if there is no solution.
 */
export function denseSolution(families, forecasts, variances) {
  const all = range(forecasts.length);
  const unit = (series) => all.map((other) => Number(other === series));
  const held = all.filter((series) => variances[series] === 0);
  const bottom = all.filter((series) => variances[series] > 0 && families.every(([parent]) => parent !== series));
  const sumRows = families.map(([parent, ...children]) =>
    all.map((series) => Number(series === parent) - Number(children.includes(series))),
  );
  let best = { cost: Number.POSITIVE_INFINITY, values: undefined };
  for (const mask of range(2 ** bottom.length)) {
    const zeros = bottom.filter((_, k) => mask & (1 << k));
    const rows = new Matrix([...sumRows, ...zeros.map(unit)]);
    const spread = Matrix.diag(variances.map(Math.sqrt));
    const start = Matrix.columnVector(forecasts);
    const solution = Matrix.sub(start, spread.mmul(pseudoInverse(rows.mmul(spread), 1e-9).mmul(rows.mmul(start))));
    const values = solution.getColumn(0);
    if (rows.mmul(solution).abs().max() > 1e-6 || Math.min(...values) < -1e-6) continue;
    const cost = sum(
      all.map((series) => (held.includes(series) ? 0 : (values[series] - forecasts[series]) ** 2 / variances[series])),
    );
    if (cost < best.cost) best = { cost, values };
  }
  return best.values;
}
