import { line } from "d3-shape";
import { extent } from "./chart.ts";
import { type Html, html } from "./html.ts";

const HEIGHT = 40;

/** A series' shape, from its lowest value to its highest. A missing month leaves a gap. */
export function sparkline(values: readonly (number | null)[]): Html {
  const [low, high] = extent(values.filter((value) => value !== null));
  const draw = line<number | null>(
    (_, month) => month,
    (value) => HEIGHT * (high > low ? (high - (value as number)) / (high - low) : 0.5),
  )
    .defined((value) => value !== null)
    .digits(0);
  return html`<svg class="sparkline" viewBox="0 0 ${Math.max(1, values.length - 1)} ${HEIGHT}" preserveAspectRatio="none" aria-hidden="true"><path class="line" d="${draw(values)}"/></svg>`;
}
