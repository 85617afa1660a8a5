import { zeros } from "../zeros.ts";

/** A column is aliased when less than this share of its length lies outside the basis, as documented for R's `lm`. */
const ALIAS_TOLERANCE = 1e-7;

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * A QR factorisation that grows a column at a time and refuses aliased columns. It is modified Gram-Schmidt applied
 * twice, which keeps Q orthogonal to rounding error (Giraud, Langou and Rozloznik 2005).
 */
export class OrthogonalBasis {
  private readonly directions: Float64Array[] = [];
  /** The columns of R. */
  private readonly loadings: number[][] = [];

  get rank(): number {
    return this.directions.length;
  }

  /** Adds the column and gives the length of its new part, or leaves it out and gives 0 if it is aliased. */
  add(column: Float64Array): number {
    const { loadings, residuals } = this.project(column);
    const length = Math.sqrt(dot(residuals, residuals));
    if (!(length > ALIAS_TOLERANCE * Math.sqrt(dot(column, column)))) return 0;
    for (let i = 0; i < residuals.length; i++) residuals[i] /= length;
    this.directions.push(residuals);
    this.loadings.push([...loadings, length]);
    return length;
  }

  /** Forgets all but the first `rank` columns. */
  truncate(rank: number): void {
    this.directions.length = rank;
    this.loadings.length = rank;
  }

  /** Regresses `response` on the accepted columns, giving one coefficient for each. */
  regress(response: Float64Array): { coefficients: number[]; residuals: Float64Array } {
    const { loadings: coefficients, residuals } = this.project(response);
    for (let column = this.rank - 1; column >= 0; column--) {
      const loadings = this.loadings[column];
      coefficients[column] /= loadings[column];
      for (let row = 0; row < column; row++) coefficients[row] -= coefficients[column] * loadings[row];
    }
    return { coefficients, residuals };
  }

  private project(column: Float64Array): { loadings: number[]; residuals: Float64Array } {
    const residuals = zeros(column.length);
    residuals.set(column);
    const loadings = this.directions.map(() => 0);
    for (let pass = 0; pass < 2; pass++) {
      for (let index = 0; index < loadings.length; index++) {
        const direction = this.directions[index];
        const loading = dot(direction, residuals);
        loadings[index] += loading;
        for (let i = 0; i < residuals.length; i++) residuals[i] -= loading * direction[i];
      }
    }
    return { loadings, residuals };
  }
}
