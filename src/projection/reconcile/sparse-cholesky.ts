import { orderFamilies } from "./ordering.ts";
import { type Lists, packLists, type Sums } from "./sums.ts";

/**
 * Added to the diagonal, as a share of it. Some sums follow from the others, as a table's grand total does from both
 * its margins, and that makes the matrix singular.
 */
const RIDGE = 1e-13;

/** The Cholesky factor of `C V C'`, for diagonal V. Its pattern is found once and serves every V. */
export class SparseCholesky {
  private readonly sums: Sums;
  /** The family of each column. */
  private readonly order: Int32Array;
  /** The rows of each column's entries, ascending from the diagonal. */
  private readonly columns: Lists;
  /** For each row, the entries to the left of its diagonal, each followed by the end of that entry's column. */
  private readonly rows: Lists;
  /** For each series, the entries that its variance goes into, each followed by a sign. */
  private readonly terms: Lists;
  private readonly entries: Float64Array;
  private readonly work: Float64Array;

  constructor(sums: Sums) {
    const { order, reaches } = orderFamilies(sums);
    const columnOf = new Int32Array(order.length);
    for (let column = 0; column < order.length; column++) columnOf[order[column]] = column;
    this.sums = sums;
    this.order = Int32Array.from(order);
    this.columns = packLists(
      reaches.map((reach, column) => new Int32Array([column, ...reach.map((family) => columnOf[family])]).sort()),
    );
    const { start, items } = this.columns;
    const rows: number[][] = order.map(() => []);
    for (let column = 0; column < order.length; column++) {
      for (let at = start[column] + 1; at < start[column + 1]; at++) rows[items[at]].push(at, start[column + 1]);
    }
    this.rows = packLists(rows);
    this.terms = packLists(Array.from({ length: sums.seriesCount }, (_, series) => this.termsOf(series, columnOf)));
    this.entries = new Float64Array(items.length);
    this.work = new Float64Array(order.length);
  }

  private termsOf(series: number, columnOf: Int32Array): number[] {
    const { familiesOf, signs } = this.sums;
    const [from, to] = [familiesOf.start[series], familiesOf.start[series + 1]];
    const terms: number[] = [];
    for (let a = from; a < to; a++) {
      for (let b = from; b < to; b++) {
        const column = columnOf[familiesOf.items[a]];
        const row = columnOf[familiesOf.items[b]];
        if (row >= column) terms.push(this.columns.items.indexOf(row, this.columns.start[column]), signs[a] * signs[b]);
      }
    }
    return terms;
  }

  /** Factors the matrix, with no variance for a series whose value is below zero. */
  factor(variances: Float64Array, values: Float64Array): void {
    const { entries, work, order } = this;
    const { start: termStart, items: terms } = this.terms;
    const { start: columnStart, items: rowAt } = this.columns;
    const { start: rowStart, items: left } = this.rows;
    const { start: memberStart, items: members } = this.sums.members;
    entries.fill(0);
    for (let series = 0; series < variances.length; series++) {
      if (values[series] < 0) continue;
      for (let at = termStart[series], end = termStart[series + 1]; at < end; at += 2) {
        entries[terms[at]] += terms[at + 1] * variances[series];
      }
    }
    for (let column = 0; column < order.length; column++) {
      const from = columnStart[column];
      const to = columnStart[column + 1];
      for (let at = from; at < to; at++) work[rowAt[at]] = entries[at];
      for (let k = rowStart[column], last = rowStart[column + 1]; k < last; k += 2) {
        const multiple = entries[left[k]];
        for (let at = left[k], end = left[k + 1]; at < end; at++) work[rowAt[at]] -= multiple * entries[at];
      }
      let diagonal = 0;
      for (let at = memberStart[order[column]], end = memberStart[order[column] + 1]; at < end; at++) {
        diagonal += variances[members[at]];
      }
      // A family whose members are all held has nothing to solve for. An infinite pivot gives it a zero.
      const pivot = diagonal > 0 ? Math.sqrt(Math.max(work[column], 0) + RIDGE * diagonal) : Number.POSITIVE_INFINITY;
      entries[from] = pivot;
      for (let at = from + 1; at < to; at++) entries[at] = work[rowAt[at]] / pivot;
    }
  }

  /** Solves `C V C' solution = right`. Both have one value a family. */
  solve(right: Float64Array, solution: Float64Array): void {
    const { entries, work, order } = this;
    const { start, items: rowAt } = this.columns;
    for (let column = 0; column < order.length; column++) work[column] = right[order[column]];
    for (let column = 0; column < order.length; column++) {
      const value = work[column] / entries[start[column]];
      work[column] = value;
      for (let at = start[column] + 1, end = start[column + 1]; at < end; at++) work[rowAt[at]] -= value * entries[at];
    }
    for (let column = order.length - 1; column >= 0; column--) {
      let value = work[column];
      for (let at = start[column] + 1, end = start[column + 1]; at < end; at++) value -= entries[at] * work[rowAt[at]];
      work[column] = value / entries[start[column]];
      solution[order[column]] = work[column];
    }
  }
}
