import { Reconciler } from "../reconcile/least-squares.ts";
import { ancestorsOf, withDescendants } from "../reconcile/relatives.ts";
import { Rounder } from "../reconcile/rounding.ts";
import { buildSums, familiesAround, type Members, measureResiduals, type Sums } from "../reconcile/sums.ts";
import type { Workspace } from "./grid.ts";

/** A total that the change reaches only through its parts gets a high variance, so that it does not affect their split. */
const FOLLOWER_VARIANCE = 1e3;
const BYSTANDER_VARIANCE = 1e-4;
/** In units of the data. Parts that are all empty share a gain equally. */
const LEAST_LEVEL = 1e-3;

/** Whole numbers to add to some series, which keep every sum. */
export type Shares = [series: number, jobs: number][];

/** The series that a change in one series reaches, and how they share it. */
export class ChangeScope {
  /** The series and every total above it, which gain the whole change. */
  private readonly gainers: Set<number>;
  /** The parts that share it by their size. */
  private readonly sharers: Set<number>;
  private readonly moving: Set<number>;
  private readonly families = new Set<Members>();
  private readonly series: number;
  private readonly workspace: Workspace;
  private readonly isRemainder: (series: number) => boolean;
  private local?: { members: number[]; sums: Sums; reconciler: Reconciler; rounder: Rounder };

  constructor(workspace: Workspace, series: number, isRemainder: (series: number) => boolean) {
    const { sums } = workspace.reconciler;
    this.series = series;
    this.workspace = workspace;
    this.isRemainder = isRemainder;
    this.gainers = ancestorsOf(sums, [series]).add(series);
    this.sharers = withDescendants(sums, series);
    this.moving = new Set([...this.sharers, ...ancestorsOf(sums, this.sharers)]);
    for (const member of this.moving) {
      for (const family of familiesAround(sums, member)) {
        this.families.add(family);
        const [parent, ...children] = family;
        if (parent !== member || children.some((child) => this.moving.has(child))) continue;
        // The total is also split another way, which does not say where the jobs are. Its remainder is the best guess.
        const receivers = children.some(isRemainder) ? children.filter(isRemainder) : children;
        for (const taker of receivers) this.sharers.add(taker);
        for (const added of [...receivers, ...ancestorsOf(sums, receivers)]) this.moving.add(added);
      }
    }
    for (const [parent, ...children] of this.families) {
      if (!this.gainers.has(parent)) continue;
      const hasGainer = children.some((child) => this.gainers.has(child));
      for (const child of children.filter((one) => !this.gainers.has(one))) {
        // Reached by way of another grouping, the series beside a gainer could trade jobs among themselves.
        if (hasGainer) this.moving.delete(child);
        // What goes to unpublished parts below must have a place in the totals above, too.
        else if (isRemainder(child)) this.moving.add(child);
      }
    }
  }

  /** Shares out `jobs` by the series' `levels`, with none of the month's `values` going below zero. */
  share(jobs: number, values: Float64Array, levels: () => Float64Array): Shares | undefined {
    const isChain =
      this.moving.size === this.gainers.size &&
      [...this.families].every((family) => family.filter((member) => this.moving.has(member)).length === 2);
    if (isChain) return [...this.gainers].map((series) => [series, jobs]);

    this.local ??= this.buildLocal();
    const { members, sums, reconciler, rounder } = this.local;
    const sizes = levels();
    const wanted = Float64Array.from(members, (series) => values[series] + (this.gainers.has(series) ? jobs : 0));
    const variances = Float64Array.from(members, (series) =>
      this.gainers.has(series) || !this.moving.has(series) ? 0 : this.varianceOf(series, sizes),
    );
    const exact = reconciler.solve(wanted, variances);
    const rounded = exact && rounder.round(exact, variances);
    if (!rounded || measureResiduals(sums, rounded, new Float64Array(sums.families.length)) > 0) return undefined;
    return members.map((series, k) => [series, rounded[k] - values[series]]);
  }

  /** The same where the sums leave no way but to move series beside the changed one, as little as can be. */
  shareWidely(jobs: number, values: Float64Array, levels: Float64Array): Shares | undefined {
    const { reconciler, rounder } = this.workspace;
    const wanted = values.map((value, series) => value + (this.gainers.has(series) ? jobs : 0));
    const variances = values.map((_, series) => {
      const isFree = !this.gainers.has(series) && (this.moving.has(series) || this.isRemainder(series));
      return isFree ? Math.max(levels[series], 1) : BYSTANDER_VARIANCE * Math.max(levels[series], 1);
    });
    variances[this.series] = 0;
    const exact = reconciler.solve(wanted, variances);
    return exact && Array.from(rounder.round(exact), (value, series) => [series, value - values[series]]);
  }

  private varianceOf(series: number, levels: Float64Array): number {
    return Math.max(levels[series], LEAST_LEVEL) * (this.sharers.has(series) ? 1 : FOLLOWER_VARIANCE);
  }

  /** The families that the change touches, as a hierarchy of their own. */
  private buildLocal(): NonNullable<ChangeScope["local"]> {
    const members = [...new Set([...this.families].flat())];
    const positions = new Map(members.map((series, position) => [series, position]));
    const families = [...this.families].map((family) => family.map((series) => positions.get(series) as number));
    const sums = buildSums(members.length, families);
    return { members, sums, reconciler: new Reconciler(sums), rounder: new Rounder(sums) };
  }
}
