// Draws a series with uPlot, from the data that views/series/chart.ts writes. The x values are month counters.
import { element, monthName, readout } from "./series-readout.js";
import uPlot from "./uplot.js";

const HEIGHT = 330;
const FEWEST_MONTHS = 6;
const TICK_MONTHS = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600];
const FONT = "12px system-ui, sans-serif";

const box = document.querySelector("[data-chart]");
const chart = JSON.parse(box.dataset.chart);
const { firstMonth, baseMonth, lines, bands, marks } = chart;
const months = lines[0].values.map((_, at) => firstMonth + at);
const lastMonth = months.at(-1);

/** A colour of the style sheet, as six hex digits and then the opacity. */
const colour = (name, opacity = "") => getComputedStyle(box).getPropertyValue(`--${name}`).trim() + opacity;

/** Fits the projection and the history. A band or a model that runs far off leaves the picture instead. */
function verticalRange(plot, least, most) {
  const [first, last] = plot.series[0].idxs;
  const inView = (values) => values.slice(first, last + 1).filter((value) => value !== null);
  const core = [...inView(lines[0].values), ...inView(lines[1].values)];
  if (core.length === 0 || least === null) return [least ?? 0, most ?? 1];
  const [coreLow, coreHigh] = [Math.min(...core), Math.max(...core)];
  const reach = Math.max(coreHigh - coreLow, 0.25 * Math.abs(coreHigh)) || 1;
  const [low, high] = [Math.max(least, coreLow - reach), Math.min(most, coreHigh + reach)];
  const room = Math.max(0.06 * (high - low), 10 ** -chart.decimals);
  return [low >= 0 ? Math.max(0, low - room) : low - room, high + room];
}

function drawMarks(plot) {
  const { ctx, bbox } = plot;
  const ratio = uPlot.pxRatio;
  const base = { from: baseMonth, to: baseMonth, label: `Base month ${monthName(baseMonth)}`, colour: "muted" };
  ctx.save();
  ctx.font = FONT.replace("12", String(12 * ratio));
  ctx.lineWidth = ratio;
  ctx.textBaseline = "alphabetic";
  ctx.setLineDash([3 * ratio, 3 * ratio]);
  for (const [at, mark] of [base, ...marks].entries()) {
    if (mark.from < plot.scales.x.min || mark.from > plot.scales.x.max) continue;
    const [left, right] = [mark.from, Math.min(mark.to, plot.scales.x.max)].map((x) => plot.valToPos(x, "x", true));
    ctx.fillStyle = colour(mark.colour, "22");
    ctx.fillRect(left, bbox.top, right - left, bbox.height);
    ctx.strokeStyle = ctx.fillStyle = colour(mark.colour);
    ctx.beginPath();
    ctx.moveTo(left, bbox.top);
    ctx.lineTo(left, bbox.top + bbox.height);
    ctx.stroke();
    // Events lie close together, so their labels take turns on three lines.
    ctx.textAlign = at === 0 ? "center" : "right";
    ctx.fillText(
      mark.label,
      left - (at === 0 ? 0 : 4 * ratio),
      bbox.top + (at === 0 ? -6 : 14 * (1 + ((at - 1) % 3))) * ratio,
    );
  }
  ctx.restore();
}

const axis = {
  font: FONT,
  stroke: () => colour("muted"),
  grid: { stroke: () => colour("rule"), width: 1 },
  ticks: { show: false },
};
const edges = bands.flatMap(({ label, upper, lower }) => [upper, lower].map((values) => ({ label, values })));
const tickLabel = (value) => value.toLocaleString("en-US", { maximumFractionDigits: 6 });
const [tip, showReadout] = readout(chart, colour);

const options = {
  width: box.clientWidth,
  height: HEIGHT,
  padding: [22, 24, 0, 0],
  legend: { live: false, markers: { dash: (_, at) => (lines[at - 1]?.dash?.length ? "dashed" : "solid") } },
  cursor: { y: false, drag: { dist: 5 } },
  scales: {
    x: { time: false, range: (_, min, max) => [Math.min(min, max - FEWEST_MONTHS), max] },
    y: { range: verticalRange },
  },
  axes: [
    {
      ...axis,
      size: 30,
      space: 70,
      incrs: TICK_MONTHS,
      values: (_, ticks, _axis, _space, step) => ticks.map((month) => (step < 12 ? monthName(month) : month / 12)),
    },
    {
      ...axis,
      values: (_, ticks) => ticks.map(tickLabel),
      size: (_, labels) => 20 + 7.5 * Math.max(2, ...(labels ?? []).map(({ length }) => length)),
    },
  ],
  series: [
    {},
    ...lines.map((line) => ({
      label: line.label,
      stroke: () => colour(line.colour),
      dash: line.dash?.map((length) => length * uPlot.pxRatio),
      width: line.width ?? 1.5,
      show: !line.hidden,
      points: { show: false },
    })),
    ...edges.map(({ label }) => ({
      label,
      class: "edge",
      stroke: "transparent",

      points: { show: false },
    })),
  ],
  bands: bands.map((_, at) => {
    const upper = 1 + lines.length + 2 * at;
    return { series: [upper, upper + 1], fill: () => colour("blue", at === 0 ? "26" : "16") };
  }),
  hooks: { draw: [drawMarks], setCursor: [showReadout] },
};

box.replaceChildren();
const plot = new uPlot(options, [months, ...[...lines, ...edges].map(({ values }) => values)], box);
plot.over.append(tip);
new ResizeObserver(() => plot.setSize({ width: box.clientWidth, height: HEIGHT })).observe(box);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => plot.redraw());

function zoomButton(label, min, max) {
  const button = element("button", label, "small");
  button.addEventListener("click", () => plot.setScale("x", { min: Math.max(min, firstMonth), max }));
  return button;
}

const hint = "Drag to zoom, and press a legend entry to show or hide its line. The shades are the 80% and 95% bands.";
box.append(
  element(
    "div",
    [
      zoomButton("Recent", baseMonth - 48, baseMonth + 24),
      zoomButton("All", firstMonth, lastMonth),
      element("span", hint, "hint"),
    ],
    "row",
  ),
);

Object.assign(plot.over, { tabIndex: 0, role: "group", ariaLabel: "Chart. The arrow keys read it month by month." });
plot.over.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1, PageDown: -12, PageUp: 12 }[event.key];
  if (!step) return;
  event.preventDefault();
  const { min, max } = plot.scales.x;
  const month = Math.min(Math.max((months[plot.cursor.idx] ?? baseMonth) + step, Math.ceil(min)), Math.floor(max));
  plot.setCursor({ left: plot.valToPos(month, "x"), top: 10 });
});
