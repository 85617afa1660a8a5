import { isAdmissible } from "./admissible.ts";
import type { Differenced } from "./differencing.ts";
import { type Estimate, estimateConditional, estimateExact, startFrom } from "./estimate.ts";
import { type ArimaOrder, formatOrder, MAX_ORDER, MAX_SEASONAL_ORDER, PERIOD } from "./order.ts";

const MAX_MODELS = 94;
/** A longer series is searched by conditional sums of squares, and only the winner is fitted exactly. */
const MAX_EXACT_SEARCH_MONTHS = 150;

/** Changes to an AR and an MA order, in the sequence that R tries them. The first improvement is taken. */
const MOVES = [
  [-1, 0],
  [0, -1],
  [1, 0],
  [0, 1],
  [-1, -1],
  [-1, 1],
  [1, -1],
  [1, 1],
] as const;

/**
 * The stepwise search by AICc (Hyndman and Khandakar 2008, section 3.2) on the differences of `months` months.
 * Gives an exact estimate, or undefined if no order is admissible.
 */
export function searchOrders(data: Differenced, months: number): Estimate | undefined {
  const refine = (conditional: Estimate): Estimate | undefined => {
    const start = startFrom(data, conditional);
    return start && estimateExact(data, conditional.order, start);
  };
  if (months <= MAX_EXACT_SEARCH_MONTHS) {
    return walk(data, months, (order) => refine(estimateConditional(data, order)));
  }

  const tried: Estimate[] = [];
  walk(data, months, (order) => {
    const estimate = estimateConditional(data, order);
    if (Number.isFinite(estimate.aicc)) tried.push(estimate);
    return estimate;
  });
  for (const conditional of tried.sort((a, b) => a.aicc - b.aicc)) {
    const exact = isAdmissible(conditional) ? refine(conditional) : undefined;
    if (exact && isAdmissible(exact)) return exact;
  }
  return undefined;
}

function walk(
  { d, D }: Differenced,
  months: number,
  estimateOrder: (order: ArimaOrder) => Estimate | undefined,
): Estimate | undefined {
  const maxOrder = Math.min(MAX_ORDER, Math.floor(months / 3));
  const maxSeasonal = Math.min(MAX_SEASONAL_ORDER, Math.floor(months / (3 * PERIOD)));
  const constant = d + D <= 1;
  const seen = new Set<string>();
  let best: Estimate | undefined;

  const improves = (order: ArimaOrder): boolean => {
    const { p, q, P, Q } = order;
    if (Math.min(p, q, P, Q) < 0 || Math.max(p, q) > maxOrder || Math.max(P, Q) > maxSeasonal) return false;
    const form = formatOrder(order);
    if (seen.has(form) || seen.size >= MAX_MODELS) return false;
    seen.add(form);
    const estimate = estimateOrder(order);
    // Admissibility costs a Hessian, so only an estimate that would lead is asked for it.
    if (!estimate || !(estimate.aicc < (best?.aicc ?? Number.POSITIVE_INFINITY)) || !isAdmissible(estimate)) {
      return false;
    }
    best = estimate;
    return true;
  };

  const seasonal = Math.min(1, maxSeasonal);
  const empty: ArimaOrder = { p: 0, d, q: 0, P: 0, D, Q: 0, constant };
  const starts = [
    { ...empty, p: 2, q: 2, P: seasonal, Q: seasonal },
    empty,
    { ...empty, p: 1, P: seasonal },
    { ...empty, q: 1, Q: seasonal },
    { ...empty, constant: false },
  ];
  let centre = starts[0];
  // As in R, the walk sets out with the constant even where the start without one is the best.
  for (const start of starts) if (improves(start)) centre = { ...start, constant };

  for (;;) {
    const next = neighbours(centre, constant).find(improves);
    if (!next) return best;
    centre = next;
  }
}

function neighbours(order: ArimaOrder, constantAllowed: boolean): ArimaOrder[] {
  return [
    ...MOVES.map(([ar, ma]) => ({ ...order, P: order.P + ar, Q: order.Q + ma })),
    ...MOVES.map(([ar, ma]) => ({ ...order, p: order.p + ar, q: order.q + ma })),
    ...(constantAllowed ? [{ ...order, constant: !order.constant }] : []),
  ];
}
