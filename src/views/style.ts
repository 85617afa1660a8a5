import { html } from "./html.ts";

export const STYLE = html`<style>
:root {
  color-scheme: light dark;
  --page: #f7f7f5; --card: #fff; --ink: #1c2229; --muted: #5a6470; --rule: #e2e4e6;
  --blue: #1d62b4; --amber: #b45309; --teal: #0b8577; --violet: #8b4fc0; --rose: #c43d78;
  --good: #1b7340; --bad: #b3261e;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #14171b; --card: #1c2026; --ink: #e6e9ec; --muted: #9ca7b3; --rule: #323841;
    --blue: #72aef5; --amber: #f0a64b; --teal: #45c7b6; --violet: #bd94ec; --rose: #f08bb5;
    --good: #62c98c; --bad: #f58a82;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
nav, main { max-width: 68rem; margin: 0 auto; padding: 0 1rem; }
main { padding-block: 1.5rem 3rem; overflow-wrap: anywhere; }
body > header { background: var(--card); border-bottom: 1px solid var(--rule); }
nav { display: flex; gap: 1.25rem; padding-block: .7rem; }
nav strong { margin-right: auto; }
a { color: var(--blue); text-underline-offset: .15em; }
nav a:not(:hover), td a:not(:hover) { text-decoration: none; }
h1, h2, h3 { margin: 0 0 .5rem; line-height: 1.25; font-weight: 600; }
h1, article > h2 { font-size: 1.5rem; }
section > h2, h3 { font-size: 1rem; margin-bottom: .75rem; }
article { margin-top: 2.5rem; }
p { margin: .5rem 0; }
section, .figures > div { background: var(--card); border: 1px solid var(--rule); border-radius: 8px; }
section { margin-top: 1rem; padding: 1rem; break-inside: avoid; }
section.warning { border-left: 3px solid var(--amber); }
section.failure { border-left: 3px solid var(--bad); }
section ul { margin: 0; padding-left: 1.1rem; }
.muted, dt, th, figcaption { color: var(--muted); }
.good { color: var(--good); }
.bad { color: var(--bad); }
code, pre { font: .87em/1.5 ui-monospace, monospace; }
pre { margin: 0; white-space: pre-wrap; }
dl, dd { margin: 0; }
.facts { display: flex; flex-wrap: wrap; gap: .15rem 1.4rem; }
.facts dt, .facts dd { display: inline; }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(9.5rem, 1fr)); gap: .6rem; margin-top: 1rem; }
.figures > div { padding: .65rem 1rem; }
.figures dt { font-size: .85rem; }
.figures dd { font-size: 1.35rem; font-weight: 600; font-variant-numeric: tabular-nums; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: .92rem; }
th, td { padding: .4rem .6rem; text-align: left; vertical-align: top; white-space: nowrap; }
th { font-size: .82rem; font-weight: 500; vertical-align: bottom; }
td { border-top: 1px solid var(--rule); }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.number + :not(.number) { padding-left: 1.75rem; }
td.text { white-space: normal; min-width: 7rem; }
td.prose { white-space: normal; min-width: 12rem; }
tr.marked td { background: color-mix(in srgb, var(--blue) 8%, transparent); }
details { margin-top: .75rem; }
summary { color: var(--blue); cursor: pointer; }
progress { display: block; width: 100%; height: .5rem; margin: .6rem 0; appearance: none; border: 0; border-radius: 4px; overflow: hidden; background: var(--rule); }
td progress { display: inline-block; width: 4rem; margin: 0 .5rem 0 0; vertical-align: middle; }
progress::-webkit-progress-bar { background: var(--rule); }
progress::-webkit-progress-value { background: var(--blue); }
progress::-moz-progress-bar { background: var(--blue); }
form { display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; margin-top: 1rem; }
input, button { font: inherit; padding: .4rem .8rem; border: 1px solid var(--muted); border-radius: 6px; }
input { flex: 1 1 10rem; max-width: 24rem; min-width: 0; background: var(--card); color: inherit; }
button { background: var(--blue); border-color: var(--blue); color: var(--card); cursor: pointer; }
figure { margin: 0; }
figure + .scroll { margin-top: .75rem; }
figcaption { font-size: .85rem; }
.plot { padding: 1.2rem 1.5rem 1.9rem 3.3rem; }
.plot > svg { display: block; width: 100%; height: 19rem; overflow: visible; }
.plot.small > svg { height: 8rem; }
.plot text { fill: var(--muted); font-size: 12px; font-variant-numeric: tabular-nums; }
.grid { stroke: var(--rule); shape-rendering: crispEdges; }
.axis, .marker { stroke: var(--muted); shape-rendering: crispEdges; }
.marker { stroke-dasharray: 2 3; }
.line { fill: none; stroke: currentColor; stroke-width: 1.6; stroke-linejoin: round; vector-effect: non-scaling-stroke; }
.band, .dot { fill: currentColor; }
.actual { color: var(--ink); }
.forecast, .band, .hue-0 { color: var(--blue); }
.weighted, .hue-1 { color: var(--amber); }
.backtest-0, .hue-2 { color: var(--teal); }
.backtest-1, .hue-3 { color: var(--violet); }
.backtest-2, .hue-4 { color: var(--rose); }
.hue-5 { color: var(--ink); }
.line[class*="backtest"] { stroke-dasharray: 5 2.5; }
.band-95 { opacity: .11; }
.band-80 { opacity: .17; }
.legend { display: flex; flex-wrap: wrap; gap: .15rem 1.1rem; padding: 0; list-style: none; }
.legend svg { margin-right: .4rem; }
.legend .band-80 { opacity: .27; }
@media (max-width: 40rem) {
  section { padding: .75rem; }
  .plot { padding-right: 1rem; padding-left: 3rem; }
  .plot > svg { height: 13rem; }
  .plot .minor { display: none; }
  .line { stroke-width: 1.2; }
  .legend { gap: .1rem .7rem; font-size: .75rem; }
  .legend svg { width: 14px; margin-right: .25rem; }
}
</style>`;
