// The box that gives a chart's values in the month under the pointer.
const MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const GAP_PIXELS = 14;

export const monthName = (counter) => `${MONTH_NAMES[counter % 12]} ${Math.floor(counter / 12)}`;

export function element(tag, children, className = "") {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...[children].flat());
  return made;
}

/** Gives the box, and the function that fills it for a plot's cursor. */
export function readout({ firstMonth, decimals, lines, bands, marks }, colour) {
  const tip = Object.assign(element("div", [], "readout"), { hidden: true, ariaLive: "polite" });
  const jobs = new Intl.NumberFormat("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });

  function entry(label, value, colourName) {
    const name = element("span", label);
    name.style.color = colour(colourName);
    return element("div", [name, " ", element("span", value)], "spread");
  }

  function show({ cursor: { idx: at, left }, series, over }) {
    tip.hidden = at === null || at === undefined;
    if (tip.hidden) return;
    const month = firstMonth + at;
    tip.replaceChildren(
      element("strong", monthName(month)),
      ...lines
        .filter(({ values }, line) => series[line + 1].show && values[at] !== null)
        .map((line) => entry(line.label, jobs.format(line.values[at]), line.colour)),
      ...bands
        .filter(({ lower }) => lower[at] !== null)
        .map(({ label, lower, upper }) =>
          entry(label, `${jobs.format(lower[at])} to ${jobs.format(upper[at])}`, "muted"),
        ),
      ...marks.filter(({ from, to }) => month >= from && month <= to).map((mark) => entry(mark.text, "", mark.colour)),
    );
    const isOnRight = left > over.clientWidth / 2;
    tip.style.left = `${isOnRight ? left - tip.offsetWidth - GAP_PIXELS : left + GAP_PIXELS}px`;
  }

  return [tip, show];
}
