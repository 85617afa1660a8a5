import { BLOCKS } from "./lags.ts";

/**
 * Block Cholesky factorisation of X'X plus a diagonal prior (Golub and Van Loan, Matrix Computations, section 4.2),
 * one series at a time from the last to the first. A series' prior is added only when its turn comes, so priors that
 * agree on the later series share those steps. Matrices are row-major lower triangles, `size` wide.
 *
 * A search spends most of its time here, so the loops over a series' five blocks are written out.
 */
export class Elimination {
  private readonly size: number;
  /** L of L'L, with the reciprocals of its diagonal. Each step overwrites the rows of its series. */
  private readonly factor: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.factor = new Float64Array(size * size);
  }

  /**
   * Eliminates the last series left in `source`, and writes the Schur complement of those before it to `remainder`,
   * which may be `source`. Gives the determinant of the series' posterior precision over that of its prior.
   */
  eliminate(series: number, precisions: readonly number[], source: Float64Array, remainder: Float64Array): number {
    const { size, factor } = this;
    const first = series * BLOCKS;
    const a = first * size;
    const b = a + size;
    const c = b + size;
    const d = c + size;
    const e = d + size;

    const ee = inverseRoot(source[e + first + 4], precisions[4]);
    const ed = source[e + first + 3] * ee;
    const ec = source[e + first + 2] * ee;
    const eb = source[e + first + 1] * ee;
    const ea = source[e + first] * ee;
    const dd = inverseRoot(source[d + first + 3] - ed * ed, precisions[3]);
    const dc = (source[d + first + 2] - ed * ec) * dd;
    const db = (source[d + first + 1] - ed * eb) * dd;
    const da = (source[d + first] - ed * ea) * dd;
    const cc = inverseRoot(source[c + first + 2] - ec * ec - dc * dc, precisions[2]);
    const cb = (source[c + first + 1] - ec * eb - dc * db) * cc;
    const ca = (source[c + first] - ec * ea - dc * da) * cc;
    const bb = inverseRoot(source[b + first + 1] - eb * eb - db * db - cb * cb, precisions[1]);
    const ba = (source[b + first] - eb * ea - db * da - cb * ca) * bb;
    const aa = inverseRoot(source[a + first] - ea * ea - da * da - ca * ca - ba * ba, precisions[0]);

    for (let j = 0; j < first + BLOCKS - 1; j++) {
      const inE = source[e + j] * ee;
      const inD = (source[d + j] - ed * inE) * dd;
      const inC = (source[c + j] - ec * inE - dc * inD) * cc;
      const inB = (source[b + j] - eb * inE - db * inD - cb * inC) * bb;
      // Past a row's diagonal this fills the upper triangle, which nothing uses.
      factor[a + j] = (source[a + j] - ea * inE - da * inD - ca * inC - ba * inB) * aa;
      factor[b + j] = inB;
      factor[c + j] = inC;
      factor[d + j] = inD;
      factor[e + j] = inE;
    }
    factor[a + first] = aa;
    factor[b + first + 1] = bb;
    factor[c + first + 2] = cc;
    factor[d + first + 3] = dd;
    factor[e + first + 4] = ee;

    this.subtractSeries(first, source, remainder);
    const root = aa * bb * cc * dd * ee;
    return 1 / (root * root * precisions[0] * precisions[1] * precisions[2] * precisions[3] * precisions[4]);
  }

  /** Carries X'y, in place, through the step that eliminated a series. Gives the sum of squares that it explains. */
  reduce(series: number, target: Float64Array): number {
    const { size, factor } = this;
    const first = series * BLOCKS;
    let explained = 0;
    for (let i = first + BLOCKS - 1; i >= first; i--) {
      const value = target[i] * factor[i * size + i];
      target[i] = value;
      explained += value * value;
      for (let j = first; j < i; j++) target[j] -= value * factor[i * size + j];
    }
    const a = target[first];
    const b = target[first + 1];
    const c = target[first + 2];
    const d = target[first + 3];
    const e = target[first + 4];
    for (let j = 0, at = first * size; j < first; j++, at++) {
      target[j] -=
        a * factor[at] +
        b * factor[at + size] +
        c * factor[at + 2 * size] +
        d * factor[at + 3 * size] +
        e * factor[at + 4 * size];
    }
    return explained;
  }

  /** Turns X'y, in place, into the coefficients. Every series must have been eliminated. */
  solve(target: Float64Array): void {
    const { size, factor } = this;
    for (let series = size / BLOCKS - 1; series >= 0; series--) this.reduce(series, target);
    for (let i = 0, row = 0; i < size; i++, row += size) {
      let value = target[i];
      for (let j = 0; j < i; j++) value -= factor[row + j] * target[j];
      target[i] = value * factor[row + i];
    }
  }

  /** The rank-5 update by the factor's rows from `first`. */
  private subtractSeries(first: number, source: Float64Array, remainder: Float64Array): void {
    const { size, factor } = this;
    const a = first * size;
    const b = a + size;
    const c = b + size;
    const d = c + size;
    const e = d + size;
    // Two rows at a time, which share their loads. An odd last row is paired with one that is no longer needed.
    for (let i = 0; i < first; i += 2) {
      const a1 = factor[a + i];
      const b1 = factor[b + i];
      const c1 = factor[c + i];
      const d1 = factor[d + i];
      const e1 = factor[e + i];
      const a2 = factor[a + i + 1];
      const b2 = factor[b + i + 1];
      const c2 = factor[c + i + 1];
      const d2 = factor[d + i + 1];
      const e2 = factor[e + i + 1];
      for (let j = 0, at = i * size; j <= i + 1; j++, at++) {
        const inA = factor[a + j];
        const inB = factor[b + j];
        const inC = factor[c + j];
        const inD = factor[d + j];
        const inE = factor[e + j];
        remainder[at] = source[at] - (a1 * inA + b1 * inB + c1 * inC + d1 * inD + e1 * inE);
        remainder[at + size] = source[at + size] - (a2 * inA + b2 * inB + c2 * inC + d2 * inD + e2 * inE);
      }
    }
  }
}

/** What the data adds to a pivot is never negative in exact arithmetic. */
function inverseRoot(fromData: number, precision: number): number {
  return 1 / Math.sqrt(fromData > 0 ? fromData + precision : precision);
}
