import { type Form, PERIOD, type Smoothing } from "./form.ts";

/** R's default bounds. */
export const SMOOTHING_BOUNDS = { lower: 0.0001, upper: 0.9999 } as const;
export const DAMPING_BOUNDS = { lower: 0.8, upper: 0.98 } as const;

const COS_HALF_SEASONAL = Math.cos(Math.PI / PERIOD);
const COS_SEASONAL = Math.cos((2 * Math.PI) / PERIOD);
const COT_HALF_SEASONAL = 1 / Math.tan(Math.PI / PERIOD);
/** R accepts a root this far outside the unit circle. */
const ROOT_TOLERANCE = 1e-10;

/** Whether the parameters lie in both the usual and the admissible region (Hyndman et al. 2008). */
export function isAllowed({ trend }: Form, smoothing: Smoothing): boolean {
  const { alpha, beta, gamma, phi } = smoothing;
  const { lower, upper } = SMOOTHING_BOUNDS;
  if (alpha < lower || alpha > upper || gamma < lower || gamma > 1 - alpha) return false;
  if (trend === "N") return true;
  if (beta < lower || beta > alpha) return false;
  if (trend === "Ad" && (phi < DAMPING_BOUNDS.lower || phi > DAMPING_BOUNDS.upper)) return false;
  return isAdmissible(smoothing);
}

/**
 * Whether the model forgets its distant past, for parameters in the usual region: no root of its characteristic
 * polynomial lies outside the unit circle. Divided by (z - φ)(1 + z + ... + z^11), that polynomial is
 *
 *   1 + α / (z - 1) + β z / ((z - 1)(z - φ)) + γ / (z^12 - 1).
 *
 * On the circle z = exp(iω) its real part is 1 - (α + γ) / 2 - β (1 + φ) / (2 |z - φ|²), which rises with ω and so
 * changes sign at one frequency at most. By Nyquist's criterion the roots are inside if that frequency is below the
 * first seasonal one and the imaginary part there is negative. No root need be found.
 */
export function isAdmissible(smoothing: Smoothing): boolean {
  const { alpha, beta, gamma, phi } = smoothing;
  const squaredDistance = (beta * (1 + phi)) / (2 * (1 + rootSlack(smoothing)) - alpha - gamma);
  const cosCrossing = (1 + phi * phi - squaredDistance) / (2 * phi);
  if (cosCrossing >= COS_HALF_SEASONAL) return true;
  if (cosCrossing <= COS_SEASONAL) return false;
  const halfCrossing = Math.acos(cosCrossing) / 2;
  const levelWeight = alpha + (beta * (1 - phi)) / squaredDistance;
  return levelWeight / Math.tan(halfCrossing) + gamma / Math.tan(PERIOD * halfCrossing) > 0;
}

/**
 * What the real part gains at the region's edge when the circle is widened by the tolerance, to first order.
 * It counts only for a tiny γ, which holds the seasonal roots close to the circle. Many fits end just there.
 */
function rootSlack({ alpha, beta, gamma, phi }: Smoothing): number {
  const levelWeight = alpha + (beta * (1 - phi)) / (1 + phi * phi - 2 * phi * COS_SEASONAL);
  const imaginary = levelWeight * COT_HALF_SEASONAL;
  return ((PERIOD / 4) * ROOT_TOLERANCE * imaginary * imaginary) / gamma;
}
