/**
 * The autocovariances of the process `a(B) w = b(B) e` in closed form: `h(z) / a(z) = γ0 / 2 + γ1 z + γ2 z² ...`,
 * where `h(z) a(1/z) + h(1/z) a(z) = b(z) b(1/z)`. Stepping `a` down one degree at a time solves this in
 * O(degree²) (Tunnicliffe Wilson 1979, Some efficient computational procedures for high order ARMA models).
 */
export class Autocovariance {
  /** The caller fills in `a` and `b`. */
  readonly ar: Float64Array;
  readonly ma: Float64Array;
  /** `h`, after `solve`. */
  readonly numerator: Float64Array;
  private readonly arDegree: number;
  private readonly maDegree: number;
  private readonly degree: number;
  /** Row m is `a` stepped down to degree m. */
  private readonly ladder: Float64Array;
  private readonly reflections: Float64Array;

  constructor(arDegree: number, maDegree: number) {
    this.arDegree = arDegree;
    this.maDegree = maDegree;
    this.degree = Math.max(arDegree, maDegree);
    this.ar = new Float64Array(this.degree + 1);
    this.ma = new Float64Array(maDegree + 1);
    this.numerator = new Float64Array(this.degree + 1);
    this.ladder = new Float64Array((arDegree + 1) ** 2);
    this.reflections = new Float64Array(arDegree + 1);
  }

  /** False if the autoregression is not stationary. */
  solve(): boolean {
    if (!this.stepDown()) return false;
    const { ma, numerator, ladder, arDegree, maDegree, degree } = this;
    numerator.fill(0);
    for (let j = 0; j <= maDegree; j++) {
      const term = ma[j];
      if (term !== 0) for (let k = j; k <= maDegree; k++) numerator[k - j] += term * ma[k];
    }
    for (let m = degree; m > 0; m--) {
      const rung = Math.min(m - 1, arDegree);
      const row = rung * (arDegree + 1);
      const top = numerator[m] / ladder[row];
      numerator[m] = top;
      for (let j = 1; j <= rung; j++) numerator[m - j] -= top * ladder[row + j];
    }
    numerator[0] /= 2 * ladder[0];
    for (let m = 1; m <= arDegree; m++) this.reflect(numerator, m);
    return true;
  }

  /** Carries derivatives by `h` back to `a` and `b`, and adds them. Overwrites `adjoint`. */
  addGradient(adjoint: Float64Array, arAdjoint: Float64Array, maAdjoint: Float64Array): void {
    const { ma, numerator, ladder, arDegree, maDegree, degree } = this;
    // The equations are linear in h, so the steps of `solve`, transposed and in reverse, give their multipliers.
    for (let m = arDegree; m > 0; m--) this.reflect(adjoint, m);
    adjoint[0] /= 2 * ladder[0];
    for (let m = 1; m <= degree; m++) {
      const rung = Math.min(m - 1, arDegree);
      const row = rung * (arDegree + 1);
      let sum = adjoint[m];
      for (let j = 1; j <= rung; j++) sum -= adjoint[m - j] * ladder[row + j];
      adjoint[m] = sum / ladder[row];
    }
    for (let j = 1; j <= arDegree; j++) arAdjoint[j] -= symmetricProduct(adjoint, numerator, j, degree);
    for (let j = 1; j <= maDegree; j++) maAdjoint[j] += symmetricProduct(adjoint, ma, j, maDegree);
  }

  private stepDown(): boolean {
    const { ar, ladder, reflections, arDegree } = this;
    const stride = arDegree + 1;
    for (let j = 0; j <= arDegree; j++) ladder[arDegree * stride + j] = ar[j];
    for (let m = arDegree; m > 0; m--) {
      const row = m * stride;
      const reflection = ladder[row + m] / ladder[row];
      if (!(Math.abs(reflection) < 1)) return false;
      reflections[m] = reflection;
      for (let j = 0; j < m; j++) ladder[row - stride + j] = ladder[row + j] - reflection * ladder[row + m - j];
    }
    return true;
  }

  private reflect(terms: Float64Array, m: number): void {
    const reflection = this.reflections[m];
    if (reflection === 0) return;
    for (let low = 0, high = m; low <= high; low++, high--) {
      const first = terms[low];
      const last = terms[high];
      terms[low] = first - reflection * last;
      terms[high] = last - reflection * first;
    }
  }
}

/** The sum over k of `weights[k] (terms[j + k] + terms[j - k])`. */
function symmetricProduct(weights: Float64Array, terms: Float64Array, j: number, degree: number): number {
  let sum = 0;
  for (let k = 0; k <= j; k++) sum += weights[k] * terms[j - k];
  for (let k = 0; j + k <= degree; k++) sum += weights[k] * terms[j + k];
  return sum;
}
