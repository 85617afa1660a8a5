import { type ScaleLinear, scaleLinear } from "d3-scale";
import { area, line } from "d3-shape";
import { type Html, html } from "./html.ts";

export type Point = [x: number, y: number];

export interface Line {
  label: string;
  /** A class of the style sheet. */
  style: string;
  points: Point[];
  dots?: boolean;
}

export interface Band {
  label: string;
  style: string;
  points: [x: number, lower: number, upper: number][];
}

export interface Chart {
  /** What the chart shows, for those who cannot see it. */
  description: string;
  lines: Line[];
  bands?: Band[];
  xRange: [number, number];
  xTicks: { at: number; label: string }[];
  /** What lies outside is cut off. */
  yRange: [number, number];
  /** The values are counts, so no tick falls between two of them. */
  integers?: boolean;
  marker?: { at: number; label: string };
  note?: string;
  small?: boolean;
}

/** The share of `yRange` that is added above and below it. */
export const VERTICAL_ROOM = 0.06;

type Scale = ScaleLinear<number, number>;

/**
 * Paths are drawn in a square that is stretched to the page, and labels are placed by percentages outside it.
 * So the chart fits any width without a script, and its text keeps its size.
 */
export function chart(spec: Chart): Html {
  const { lines, bands = [], marker } = spec;
  const tickCount = spec.small ? 4 : 6;
  const x = scaleLinear(spec.xRange, [0, 100]);
  const y = scaleLinear(withHeight(spec.yRange, spec.integers), [100, 0]);
  const yTicks = y.ticks(tickCount).filter((tick) => !spec.integers || Number.isInteger(tick));
  const label = tickLabeller(yTicks);
  const grid = yTicks.map((tick) => {
    const at = position(y, tick);
    return html`<line class="${tick === 0 ? "axis" : "grid"}" x2="100%" y1="${at}" y2="${at}"/>
<text x="-8" y="${at}" dy=".35em" text-anchor="end">${label(tick)}</text>`;
  });
  const every = Math.ceil(spec.xTicks.length / 4);
  const xAxis = spec.xTicks.map((tick, index) => {
    const at = position(x, tick.at);
    return html`<g class="${index % every !== 0 && "minor"}"><line class="grid" x1="${at}" x2="${at}" y1="100%" y2="102%"/>
<text x="${at}" y="100%" dy="1.7em" text-anchor="middle">${tick.label}</text></g>`;
  });
  const dots = lines.flatMap(({ points, style, dots }) =>
    dots
      ? points.map(
          ([at, value]) =>
            html`<circle class="dot ${style}" cx="${position(x, at)}" cy="${position(y, value)}" r="3"/>`,
        )
      : [],
  );
  const rule =
    marker &&
    html`<line class="marker" x1="${position(x, marker.at)}" x2="${position(x, marker.at)}" y2="100%"/>
<text x="${position(x, marker.at)}" y="-7" text-anchor="middle">${marker.label}</text>`;

  return html`<figure><div class="plot${spec.small && " small"}"><svg role="img" aria-label="${spec.description}">
${grid}<line class="grid" x2="100%" y1="100%" y2="100%"/>${xAxis}${rule}
<svg viewBox="0 0 100 100" preserveAspectRatio="none">${paths(lines, bands, x, y)}</svg>${dots}
</svg></div><figcaption>${legend(lines, bands)}${spec.note && html`<p>${spec.note}</p>`}</figcaption></figure>`;
}

/** Room above and below, so that no line lies on the edge and a change of next to nothing looks like it. */
function withHeight([low, high]: [number, number], integers?: boolean): [number, number] {
  const leastHeight = Math.max(Math.abs(high) * 0.02, integers ? 4 : 0.01);
  const room = Math.max((high - low) * VERTICAL_ROOM, (leastHeight - (high - low)) / 2);
  return [low > 0 ? Math.max(low - room, 0) : low - room, high + room];
}

function position(scale: Scale, value: number): string {
  return `${scale(value).toFixed(2)}%`;
}

/** The fewest digits that still write every tick exactly. */
function tickLabeller(ticks: number[]): (tick: number) => string {
  const largest = Math.max(...ticks.map(Math.abs));
  const notation = largest >= 1e15 ? "scientific" : largest >= 1e5 ? "compact" : "standard";
  const format = new Intl.NumberFormat("en-US", { notation, maximumSignificantDigits: 10, signDisplay: "negative" });
  return (tick) => format.format(tick).replace("-", "−");
}

function paths(lines: Line[], bands: Band[], x: Scale, y: Scale): Html {
  // Browsers give up on coordinates far outside the picture.
  const height = (value: number): number => Math.min(Math.max(y(value), -5000), 5000);
  const drawLine = line<Point>(
    ([at]) => x(at),
    ([, value]) => height(value),
  ).digits(2);
  const drawBand = area<Band["points"][number]>(
    ([at]) => x(at),
    ([, lower]) => height(lower),
    ([, , upper]) => height(upper),
  ).digits(2);
  return html`${bands.map(({ style, points }) => html`<path class="band ${style}" d="${drawBand(points)}"/>`)}
${lines.map(({ style, points }) => html`<path class="line ${style}" d="${drawLine(points)}"/>`)}`;
}

function legend(lines: Line[], bands: Band[]): Html {
  const entry = (label: string, swatch: Html): Html =>
    html`<li><svg width="22" height="10" aria-hidden="true">${swatch}</svg>${label}</li>`;
  return html`<ul class="legend">
${lines.map(({ label, style }) => entry(label, html`<path class="line ${style}" d="M0,5H22"/>`))}
${bands.map(({ label, style }) => entry(label, html`<rect class="band ${style}" width="22" height="10"/>`))}</ul>`;
}

export function extent(values: readonly number[]): [number, number] {
  return values.reduce<[number, number]>(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );
}
