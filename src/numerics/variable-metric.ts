/** A smooth function to minimise. */
export interface Objective {
  /** Infinity or NaN marks a point outside the domain. */
  value(point: Float64Array): number;
  /** The gradient at the point last given to `value`, whose work it may reuse. */
  gradient(into: Float64Array): void;
}

export interface Minimum {
  point: Float64Array;
  /** Not finite if the start lay outside the domain. */
  value: number;
  converged: boolean;
  gradientCount: number;
}

const MAX_GRADIENTS = 100;
const RELATIVE_TOLERANCE = Math.sqrt(Number.EPSILON);
const SUFFICIENT_DECREASE = 1e-4;
const STEP_REDUCTION = 0.2;
/** A step is too small to take once it vanishes beside a number of this size. */
const STEP_YARDSTICK = 10;

/**
 * BFGS with a backtracking line search (Nash 1990, Compact Numerical Methods for Computers, algorithm 21).
 * It stops where R's `optim(method = "BFGS")` does by default, which matters on flat ridges.
 */
export function minimiseVariableMetric(objective: Objective, start: Float64Array): Minimum {
  const size = start.length;
  const point = start.slice();
  let value = objective.value(point);
  if (size === 0 || !Number.isFinite(value)) {
    return { point, value, converged: Number.isFinite(value), gradientCount: 0 };
  }

  const metric = new InverseHessian(size);
  const origin = new Float64Array(size);
  const step = new Float64Array(size);
  const gradient = new Float64Array(size);
  const gradientChange = new Float64Array(size);
  objective.gradient(gradient);
  let gradientCount = 1;

  while (gradientCount < MAX_GRADIENTS) {
    const previous = value;
    const slope = metric.descend(gradient, step);
    origin.set(point);
    if (slope < 0) value = backtrack(objective, origin, value, slope, step, point);

    if (previous - value <= RELATIVE_TOLERANCE * (Math.abs(previous) + RELATIVE_TOLERANCE)) {
      // The metric may be what stalls the search, so only a stall of steepest descent ends it.
      if (metric.updates === 0) return { point, value, converged: true, gradientCount };
      metric.reset();
      continue;
    }

    gradientChange.set(gradient);
    objective.gradient(gradient);
    gradientCount++;
    for (let i = 0; i < size; i++) gradientChange[i] = gradient[i] - gradientChange[i];
    if (!metric.update(step, gradientChange) || metric.updates > 2 * size) metric.reset();
  }
  return { point, value, converged: false, gradientCount };
}

/** Shortens `step` until it lowers the value enough (Armijo's rule), moves `point` there and gives its value. */
function backtrack(
  objective: Objective,
  origin: Float64Array,
  originValue: number,
  slope: number,
  step: Float64Array,
  point: Float64Array,
): number {
  for (let length = 1; length > 0; length *= STEP_REDUCTION) {
    let moved = false;
    for (let i = 0; i < point.length; i++) {
      point[i] = origin[i] + length * step[i];
      moved ||= STEP_YARDSTICK + point[i] !== STEP_YARDSTICK + origin[i];
    }
    if (!moved) break;
    const value = objective.value(point);
    if (Number.isFinite(value) && value <= originValue + SUFFICIENT_DECREASE * length * slope) {
      for (let i = 0; i < step.length; i++) step[i] *= length;
      return value;
    }
  }
  point.set(origin);
  return originValue;
}

class InverseHessian {
  /** Updates since it was last the identity. */
  updates = 0;
  private readonly size: number;
  private readonly entries: Float64Array;
  private readonly image: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.entries = new Float64Array(size * size);
    this.image = new Float64Array(size);
    this.reset();
  }

  reset(): void {
    this.entries.fill(0);
    for (let i = 0; i < this.size; i++) this.entries[i * this.size + i] = 1;
    this.updates = 0;
  }

  /** Writes the quasi-Newton step and gives the slope along it. */
  descend(gradient: Float64Array, step: Float64Array): number {
    const slope = -this.multiply(gradient, step);
    for (let i = 0; i < this.size; i++) step[i] = -step[i];
    return slope;
  }

  /** The BFGS update. False where the step shows no positive curvature. */
  update(step: Float64Array, gradientChange: Float64Array): boolean {
    const { size, entries, image } = this;
    let curvature = 0;
    for (let i = 0; i < size; i++) curvature += step[i] * gradientChange[i];
    if (!(curvature > 0)) return false;
    const stretch = 1 + this.multiply(gradientChange, image) / curvature;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        entries[i * size + j] += (stretch * step[i] * step[j] - step[i] * image[j] - image[i] * step[j]) / curvature;
      }
    }
    this.updates++;
    return true;
  }

  /** Writes `H v` and gives `v' H v`. */
  private multiply(vector: Float64Array, into: Float64Array): number {
    const { size, entries } = this;
    let quadratic = 0;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += entries[i * size + j] * vector[j];
      into[i] = sum;
      quadratic += sum * vector[i];
    }
    return quadratic;
  }
}
