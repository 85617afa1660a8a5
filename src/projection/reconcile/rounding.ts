import { measureResiduals, type Sums } from "./sums.ts";

interface Search {
  /** How far from its unrounded value a series may end. */
  readonly mostError: number;
  readonly movesParents: boolean;
  readonly mostFamilies: number;
}

/** The error counted for giving a job to a series that has none, so that it is the last resort. */
const EMPTY_SERIES_ERROR = 10;
const EMPTY_BELOW = 0.01;

/** Tried in turn, from the gentlest. The last but one cannot fail in a tree or a full table. */
const SEARCHES: readonly Search[] = [
  { mostError: 0.8, movesParents: false, mostFamilies: 200 },
  { mostError: 0.99, movesParents: false, mostFamilies: 200 },
  { mostError: 0.99, movesParents: true, mostFamilies: 200 },
  { mostError: 3, movesParents: false, mostFamilies: 200 },
  { mostError: Number.MAX_VALUE, movesParents: false, mostFamilies: 2000 },
  { mostError: Number.MAX_VALUE, movesParents: true, mostFamilies: 2000 },
];

/** From this residual on, sorting a family's children is quicker than searching them for each unit. */
const MANY_UNITS = 16;

/** Unrounded values further than this from adding up were not meant to, and their family is left as it is. */
const LARGEST_RESIDUAL = 0.05;

/**
 * Controlled rounding: whole, non-negative numbers that keep the sums.
 *
 * Every value starts at its nearest whole number, and the families are balanced from the top down, a unit at a time.
 * Moving a child can unbalance another family that is already done, such as its column in a table. That one passes the
 * unit on to another of its members, and so on until a member is reached that upsets nothing. In a table these chains are
 * the augmenting paths of a transportation problem, which always has a solution in whole numbers.
 */
export class Rounder {
  private readonly sums: Sums;
  private readonly residuals: Float64Array;
  private readonly isDone: Uint8Array;
  private readonly visitedIn: Int32Array;
  private exact: Float64Array = new Float64Array();
  private rounded: Float64Array = new Float64Array();
  private variances: Float64Array | undefined;
  private search = SEARCHES[0];
  private searchCount = 0;
  private familiesLeft = 0;
  /** The current search's moves, as a series followed by +1 or -1, so that a dead end can be undone. */
  private readonly moves: number[] = [];

  constructor(sums: Sums) {
    this.sums = sums;
    this.residuals = new Float64Array(sums.families.length);
    this.isDone = new Uint8Array(sums.families.length);
    this.visitedIn = new Int32Array(sums.families.length);
  }

  /** A series with a variance of 0 keeps its nearest whole number. */
  round(exact: Float64Array, variances?: Float64Array): Float64Array {
    const { sums, residuals, isDone } = this;
    measureResiduals(sums, exact, residuals);
    const unrounded = residuals.slice();
    this.exact = exact;
    this.variances = variances;
    this.rounded = new Float64Array(exact.length);
    for (let series = 0; series < exact.length; series++) this.rounded[series] = Math.round(exact[series]) + 0;
    measureResiduals(sums, this.rounded, residuals);
    isDone.fill(0);
    for (let family = 0; family < residuals.length; family++) {
      if (Math.abs(unrounded[family]) > LARGEST_RESIDUAL) continue;
      isDone[family] = 1;
      if (Math.abs(residuals[family]) >= MANY_UNITS) this.moveFreeChildren(family);
      while (residuals[family] !== 0 && this.balanceOneUnit(family));
      // Plain rounding is never off by more than half a unit a member.
      if (Math.abs(residuals[family]) >= sums.families[family].length) return exact.map(Math.round);
    }
    return this.rounded;
  }

  /** Moves, nearest first, children that upset nothing. In a wide family that saves a search for each unit. */
  private moveFreeChildren(family: number): void {
    const step = Math.sign(this.residuals[family]);
    const free = this.sums.families[family]
      .slice(1)
      .map((series) => ({ series, error: this.errorAfter(series, step) }))
      .filter(({ series, error }) => error < 1 && this.upsetBy(series, step) === undefined)
      .sort((a, b) => a.error - b.error);
    for (const { series } of free.slice(0, Math.abs(this.residuals[family]))) {
      // An earlier move may have brought another family to its sum.
      if (this.upsetBy(series, step) === undefined) this.move(series, step);
    }
  }

  private balanceOneUnit(family: number): boolean {
    for (const search of SEARCHES) {
      this.search = search;
      this.familiesLeft = search.mostFamilies;
      this.searchCount++;
      if (this.moves.length > 0) this.moves.length = 0;
      if (this.passOn(family)) return true;
    }
    return false;
  }

  /** Brings a family one unit closer to its sum, and leaves no family that is done further from its own. */
  private passOn(family: number): boolean {
    if (this.visitedIn[family] === this.searchCount || this.familiesLeft-- <= 0) return false;
    this.visitedIn[family] = this.searchCount;
    const { start, items } = this.sums.members;
    const childStep = this.residuals[family] > 0 ? 1 : -1;
    const parentAt = start[family];
    const first = this.search.movesParents ? parentAt : parentAt + 1;
    const end = start[family + 1];

    let best = -1;
    let leastError = this.search.mostError;
    for (let at = first; at < end; at++) {
      const step = at === parentAt ? -childStep : childStep;
      const error = this.errorAfter(items[at], step);
      if (error >= leastError || this.upsetBy(items[at], step) !== undefined) continue;
      best = at;
      leastError = error;
    }
    if (best >= 0) return this.moveAndPassOn(items[best], best === parentAt ? -childStep : childStep);

    for (let at = end - 1; at >= first; at--) {
      const step = at === parentAt ? -childStep : childStep;
      if (this.errorAfter(items[at], step) < this.search.mostError && this.moveAndPassOn(items[at], step)) return true;
    }
    return false;
  }

  private errorAfter(series: number, step: number): number {
    const value = this.rounded[series] + step;
    if (value < 0 || this.variances?.[series] === 0) return Number.POSITIVE_INFINITY;
    return (
      Math.abs(value - this.exact[series]) + (step > 0 && this.exact[series] < EMPTY_BELOW ? EMPTY_SERIES_ERROR : 0)
    );
  }

  /** The families that are done and that the move would take further from their sums, if there are any. */
  private upsetBy(series: number, step: number): number[] | undefined {
    const { familiesOf, signs } = this.sums;
    let upset: number[] | undefined;
    for (let at = familiesOf.start[series]; at < familiesOf.start[series + 1]; at++) {
      const family = familiesOf.items[at];
      if (!this.isDone[family] || this.residuals[family] * signs[at] * step < 0) continue;
      upset ??= [];
      upset.push(family);
    }
    return upset;
  }

  private moveAndPassOn(series: number, step: number): boolean {
    const { moves, residuals } = this;
    const upset = this.upsetBy(series, step);
    if (upset?.some((family) => this.visitedIn[family] === this.searchCount)) return false;
    const before = upset?.map((family) => Math.abs(residuals[family])) ?? [];
    const mark = moves.length;
    moves.push(series, step);
    this.move(series, step);
    if (!upset || upset.every((family, k) => Math.abs(residuals[family]) <= before[k] || this.passOn(family)))
      return true;
    for (let at = moves.length - 2; at >= mark; at -= 2) this.move(moves[at], -moves[at + 1]);
    moves.length = mark;
    return false;
  }

  private move(series: number, step: number): void {
    const { familiesOf, signs } = this.sums;
    this.rounded[series] += step;
    for (let at = familiesOf.start[series]; at < familiesOf.start[series + 1]; at++) {
      this.residuals[familiesOf.items[at]] += signs[at] * step;
    }
  }
}
