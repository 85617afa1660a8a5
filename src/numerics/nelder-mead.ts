/**
 * The Nelder-Mead simplex search in Nash's variant (Compact Numerical Methods for Computers, 1990, algorithm 19).
 * It visits the same points as R's `optim`. That matters to a caller who, like R, stops it before it converges.
 */

/** The function to minimise. It must not keep or change `point`. A value that is not finite marks a forbidden point. */
export type Objective = (point: Float64Array) => number;

export interface Minimum {
  point: Float64Array;
  value: number;
  evaluations: number;
  converged: boolean;
}

const RELATIVE_TOLERANCE = Math.sqrt(Number.EPSILON);
/** Stands for the value of a forbidden point, so that all such points tie. */
const FORBIDDEN = 1e35;

/** The step that passes `maxEvaluations` is finished, but its result is not used. */
export function nelderMead(objective: Objective, start: Float64Array, maxEvaluations: number): Minimum {
  const startValue = objective(start);
  if (!Number.isFinite(startValue)) {
    return { point: start.slice(), value: startValue, evaluations: 1, converged: false };
  }
  const tolerance = RELATIVE_TOLERANCE * (Math.abs(startValue) + RELATIVE_TOLERANCE);
  const simplex = new Simplex(objective, start, startValue);
  let converged = false;
  do {
    simplex.rank();
    converged = simplex.values[simplex.worst] <= simplex.values[simplex.best] + tolerance;
  } while (!converged && simplex.step() && simplex.evaluations <= maxEvaluations);
  const { vertices, values, best, evaluations } = simplex;
  return { point: vertices[best], value: values[best], evaluations, converged };
}

class Simplex {
  readonly vertices: Float64Array[];
  readonly values: Float64Array;
  best = 0;
  worst = 0;
  evaluations = 1;
  private readonly objective: Objective;
  /** The vertices' sum, kept up to date so that a centroid costs one pass and not one a vertex. */
  private readonly sum: Float64Array;
  /** Trial points. An accepted one trades places with the vertex that it replaces. */
  private reflected: Float64Array;
  private trial: Float64Array;
  /** Sum of the coordinates' distances from the best vertex, when the simplex was built or last shrunk. */
  private size: number;
  private unevaluated = true;

  constructor(objective: Objective, start: Float64Array, startValue: number) {
    const dimension = start.length;
    const edge = 0.1 * start.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0) || 0.1;
    this.objective = objective;
    this.vertices = Array.from({ length: dimension + 1 }, () => start.slice());
    for (let i = 0; i < dimension; i++) this.vertices[i + 1][i] += edge;
    this.values = new Float64Array(dimension + 1).fill(startValue);
    this.sum = new Float64Array(dimension);
    this.reflected = new Float64Array(dimension);
    this.trial = new Float64Array(dimension);
    this.size = dimension * edge;
  }

  /** Finds the best and worst vertices. Of equals, the best stays as it was and the worst is the first. */
  rank(): void {
    if (this.unevaluated) this.evaluateVertices();
    const { values } = this;
    let best = this.best;
    let worst = best;
    let lowest = values[best];
    let highest = lowest;
    for (let v = 0; v < values.length; v++) {
      const value = values[v];
      if (value < lowest) {
        lowest = value;
        best = v;
      }
      if (value > highest) {
        highest = value;
        worst = v;
      }
    }
    this.best = best;
    this.worst = worst;
  }

  /** Reflects the worst vertex, then expands, contracts or shrinks. False when the simplex can shrink no further. */
  step(): boolean {
    const { sum, values, reflected, trial, worst } = this;
    const vertex = this.vertices[worst];
    const dimension = sum.length;
    const share = 1 / dimension;
    for (let i = 0; i < dimension; i++) {
      const centroid = (sum[i] - vertex[i]) * share;
      trial[i] = centroid;
      reflected[i] = 2 * centroid - vertex[i];
    }
    const reflectedValue = this.evaluate(reflected);

    if (reflectedValue < values[this.best]) {
      for (let i = 0; i < dimension; i++) trial[i] = 2 * reflected[i] - trial[i];
      const expandedValue = this.evaluate(trial);
      if (expandedValue < reflectedValue) this.trial = this.replaceWorst(trial, expandedValue);
      else this.reflected = this.replaceWorst(reflected, reflectedValue);
      return true;
    }

    // Nash tries a contraction after every reflection that is not a new best.
    const improved = reflectedValue < values[worst];
    const outer = improved ? reflected : vertex;
    for (let i = 0; i < dimension; i++) trial[i] = 0.5 * (outer[i] + trial[i]);
    const contractedValue = this.evaluate(trial);
    if (contractedValue < Math.min(reflectedValue, values[worst])) {
      this.trial = this.replaceWorst(trial, contractedValue);
    } else if (improved) {
      this.reflected = this.replaceWorst(reflected, reflectedValue);
    } else {
      return this.shrink();
    }
    return true;
  }

  private evaluate(point: Float64Array): number {
    this.evaluations++;
    const value = this.objective(point);
    return Number.isFinite(value) ? value : FORBIDDEN;
  }

  private evaluateVertices(): void {
    const { vertices, sum } = this;
    sum.fill(0);
    for (let v = 0; v < vertices.length; v++) {
      const vertex = vertices[v];
      if (v !== this.best) this.values[v] = this.evaluate(vertex);
      for (let i = 0; i < sum.length; i++) sum[i] += vertex[i];
    }
    this.unevaluated = false;
  }

  /** Returns the old vertex's storage for reuse. */
  private replaceWorst(point: Float64Array, value: number): Float64Array {
    const { sum, worst } = this;
    const old = this.vertices[worst];
    for (let i = 0; i < sum.length; i++) sum[i] += point[i] - old[i];
    this.vertices[worst] = point;
    this.values[worst] = value;
    return old;
  }

  private shrink(): boolean {
    const anchor = this.vertices[this.best];
    let size = 0;
    for (const vertex of this.vertices) {
      for (let i = 0; i < anchor.length; i++) {
        vertex[i] = 0.5 * (vertex[i] - anchor[i]) + anchor[i];
        size += Math.abs(vertex[i] - anchor[i]);
      }
    }
    const shrank = size < this.size;
    this.size = size;
    this.unevaluated = true;
    return shrank;
  }
}
