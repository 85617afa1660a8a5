import type { Hinge, HingeMoments } from "./hinges.ts";

export interface HingeRegression {
  readonly hinges: readonly Hinge[];
  readonly intercept: number;
  readonly coefficients: readonly number[];
  /** The residual sum of squares with only the first 0, 1, ... all hinges. */
  readonly leadingRss: readonly number[];
  /** How much the residual sum of squares would rise without each hinge. */
  readonly deletionCosts: readonly number[];
}

/** Least squares on independent hinges and an intercept, by the inverse Cholesky factor of their products. */
export function regress(hinges: readonly Hinge[], moments: HingeMoments): HingeRegression {
  const responseProducts = hinges.map((hinge) => moments.productWithResponse(hinge));
  const coefficients = hinges.map(() => 0);
  const inverseDiagonal = hinges.map(() => 0);
  const leadingRss = [moments.totalSumOfSquares];
  const basis: number[][] = [];
  for (let i = 0; i < hinges.length; i++) {
    const direction = nextDirection(basis, hinges, moments);
    basis.push(direction);
    const loading = dot(direction, responseProducts);
    leadingRss.push(Math.max(0, leadingRss[i] - loading * loading));
    for (let j = 0; j <= i; j++) {
      coefficients[j] += loading * direction[j];
      inverseDiagonal[j] += direction[j] * direction[j];
    }
  }
  return {
    hinges,
    intercept: hinges.reduce((rest, hinge, i) => rest - coefficients[i] * moments.mean(hinge), moments.responseMean),
    coefficients,
    leadingRss,
    deletionCosts: coefficients.map((coefficient, i) => (coefficient * coefficient) / inverseDiagonal[i]),
  };
}

/** The unit vector that the next hinge adds to an orthonormal basis. Vectors are weights of the leading hinges. */
function nextDirection(basis: readonly number[][], hinges: readonly Hinge[], moments: HingeMoments): number[] {
  const next = basis.length;
  const products: number[] = [];
  const direction: number[] = [];
  for (let j = 0; j <= next; j++) {
    products.push(moments.product(hinges[next], hinges[j]));
    direction.push(j === next ? 1 : 0);
  }
  let sumOfSquares = products[next];
  for (const earlier of basis) {
    const loading = dot(earlier, products);
    sumOfSquares -= loading * loading;
    for (let j = 0; j < earlier.length; j++) direction[j] -= loading * earlier[j];
  }
  const norm = Math.sqrt(sumOfSquares);
  for (let j = 0; j <= next; j++) direction[j] /= norm;
  return direction;
}

/** Over the length of `a`. */
function dot(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
