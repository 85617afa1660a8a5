import { invalid } from "../../input/errors.ts";
import { isoMonth } from "../../input/months.ts";
import { clamp } from "../../numerics/order-statistics.ts";
import { roundHalfEven } from "../../numerics/round.ts";
import { counterOf } from "../history.ts";
import type { Adjustment } from "../inputs.ts";
import type { ProjectionPlan } from "../plan/types.ts";
import { clashOf, describeAdjustment, formatJobs } from "../wording.ts";
import { ChangeScope, type Shares } from "./change-scope.ts";
import { type Grid, meansOf, pathOf, type Workspace } from "./grid.ts";

/** An adjustment, with its series' position in the plan. */
export interface LocatedAdjustment {
  readonly adjustment: Adjustment;
  readonly series: number;
}

/** The jobs that a change adds in each forecast month, in units of the data. */
function phaseIn({ month, until = month, value = 0 }: Adjustment, plan: ProjectionPlan, months: number): number[] {
  const [from, to] = [counterOf(month as string), counterOf(until as string)];
  const shareBy = (at: number): number => clamp((at - from + 1) / (to - from + 1), 0, 1);
  const total = value * 10 ** plan.decimals;
  return Array.from({ length: months }, (_, h) =>
    roundHalfEven(total * (shareBy(plan.baseMonth + 1 + h) - shareBy(plan.baseMonth))),
  );
}

/**
 * A closure is written as the jobs that the series has today, which its forecast can fall short of. So only losses
 * beyond the most that it has, lately or in the forecast, cannot hold.
 */
function refuseExcessLosses(plan: ProjectionPlan, grid: Grid, losses: readonly LocatedAdjustment[]): void {
  const scale = 10 ** plan.decimals;
  const totals = new Map<number, number>();
  for (const { series, adjustment } of losses)
    totals.set(series, (totals.get(series) ?? 0) - (adjustment.value as number));
  for (const [series, lost] of totals) {
    const recent = plan.series[series].history.values.slice(-24).map((value) => value ?? 0);
    const most = Math.max(...recent, Math.max(...pathOf(grid, series)) / scale);
    if (lost <= most + 1 / scale) continue;
    const own = losses.filter((loss) => loss.series === series).map(({ adjustment }) => adjustment);
    const reason = `The series has at most ${formatJobs(most, plan.decimals)} to lose.`;
    throw own.length > 1 ? clashOf(own, reason) : invalid(`The ${describeAdjustment(own[0])} cannot hold. ${reason}`);
  }
}

/** Adds changes to a grid that is reconciled and rounded, so that what they do not reach stays exactly as it was. */
export function addChanges(
  workspace: Workspace,
  plan: ProjectionPlan,
  before: Grid,
  changes: readonly LocatedAdjustment[],
): Grid {
  const grid = before.map((values) => values.slice());
  let means: Float64Array | undefined;
  const levels = (): Float64Array => (means ??= meansOf(before));

  const add = ({ adjustment, series }: LocatedAdjustment): void => {
    const scope = new ChangeScope(workspace, series, (member) => plan.series[member].source === "other");
    const subject = `The ${describeAdjustment(adjustment)}`;
    const remarks = new Map<string, string>();
    let last: { jobs: number; shares: Shares } | undefined;
    phaseIn(adjustment, plan, grid.length).forEach((wanted, month) => {
      const values = grid[month];
      const jobs = Math.max(wanted, -values[series]);
      if (jobs !== wanted && !remarks.has("zero")) {
        remarks.set(
          "zero",
          `${subject} takes the series to zero in ${isoMonth(plan.baseMonth + 1 + month)}, and no lower.`,
        );
      }
      if (jobs === 0) return;
      if (last?.jobs !== jobs || last.shares.some(([member, share]) => values[member] + share < 0)) {
        let shares = scope.share(jobs, values, levels);
        if (!shares) remarks.set("wide", `${subject} also moves series beside it, since the sums leave no other way.`);
        shares ??= scope.shareWidely(jobs, values, levels());
        if (!shares) throw invalid(`${subject} cannot hold: the families leave that series no room to move.`);
        last = { jobs, shares: shares.filter(([, share]) => share !== 0) };
      }
      for (const [member, share] of last.shares) values[member] += share;
    });
    workspace.notes.push(...remarks.values());
  };

  // Gains come first, so that a later loss can take the same jobs away again.
  const losses = changes.filter(({ adjustment }) => (adjustment.value as number) < 0);
  for (const change of changes) if ((change.adjustment.value as number) > 0) add(change);
  refuseExcessLosses(plan, grid, losses);
  for (const change of losses) add(change);
  return grid;
}
