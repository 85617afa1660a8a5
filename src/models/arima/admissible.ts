import { LuDecomposition, Matrix } from "ml-matrix";
import { hasRootsBeyond } from "../../numerics/polynomial.ts";
import { DIFFERENCE_STEP } from "./conditional.ts";
import type { Estimate } from "./estimate.ts";
import { factorsOf } from "./factor.ts";

const MIN_ROOT_MODULUS = 1.01;

/** Whether the search may choose this estimate: no root is near the unit circle, and it has standard errors. */
export function isAdmissible(estimate: Estimate): boolean {
  return Number.isFinite(estimate.aicc) && hasSafeRoots(estimate) && hasStandardErrors(estimate);
}

function hasSafeRoots({ order, coefficients }: Estimate): boolean {
  const { ar, ma, seasonalAr, seasonalMa } = factorsOf(order);
  return [ar, ma, seasonalAr, seasonalMa].every((factor) =>
    hasRootsBeyond(factor.load(coefficients).polynomial, MIN_ROOT_MODULUS ** factor.spacing),
  );
}

/** An optimiser that stops on a saddle or a ridge leaves a Hessian that gives some coefficient a negative variance. */
function hasStandardErrors({ objective, point }: Estimate): boolean {
  const size = point.length;
  if (size === 0) return true;
  const hessian = new Matrix(size, size);
  const gradient = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    for (const step of [DIFFERENCE_STEP, -DIFFERENCE_STEP]) {
      if (!Number.isFinite(objective.value(point.with(i, point[i] + step)))) return false;
      objective.gradient(gradient);
      for (let j = 0; j < size; j++) {
        hessian.set(i, j, hessian.get(i, j) + gradient[j] / (4 * step));
        hessian.set(j, i, hessian.get(j, i) + gradient[j] / (4 * step));
      }
    }
  }
  const decomposition = new LuDecomposition(hessian);
  if (decomposition.isSingular()) return false;

  // The delta method: column i holds the derivatives of coefficient i by the optimiser's coordinates.
  const jacobian = new Matrix(size, size);
  objective.toCoefficients(point);
  for (let i = 0; i < size; i++) {
    gradient.fill(0)[i] = 1;
    objective.pullBack(gradient);
    jacobian.setColumn(i, gradient);
  }
  const variances = decomposition.solve(jacobian).mul(jacobian).sum("column");
  return variances.every((variance) => variance >= 0);
}
