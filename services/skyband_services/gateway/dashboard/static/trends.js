// A run's totals over time.

import { Chart } from "./charts/chart.js";
import { BLUE, INK, RED, SKY } from "./colours.js";
import { element, patch, setText, swatch } from "./dom.js";
import { figure, fixed } from "./format.js";

// A series is read from a row by `of`, and its mean over all slots from the run's summary by `mean`.
const total = (name, colour, key) => ({ name, colour, of: ({ totals }) => totals[key], mean: ({ totals }) => totals[key] });
const counted = (name, colour, key) => ({
  name,
  colour,
  of: ({ totals }) => totals[key] ?? null,
  mean: ({ totals, slots }) => totals[key] / slots,
});
// A slot in which no drone asks has no share: it leaves a gap in the line, and stays out of the mean.
const share = (name, colour, key) => ({
  name,
  colour,
  of: ({ totals, empty }) => (empty ? null : 100 * totals[key]),
  mean: ({ totals }) => (totals[key] === null ? null : 100 * totals[key]),
});
const unlicensed = ({ totals }) => totals.throughput_mbps - totals.licensed_mbps;

const CHARTS = [
  {
    title: "Throughput",
    unit: "Mbit/s",
    top: "mbps",
    style: "area",
    series: [total("Licensed", BLUE, "licensed_mbps"), { name: "Unlicensed", colour: SKY, of: unlicensed, mean: unlicensed }],
  },
  { title: "Requests", unit: "%", top: "percent", series: [share("Satisfaction", BLUE, "satisfaction"), share("Starved", RED, "starved")] },
  { title: "Price", unit: "credits/MHz", top: "price", series: [{ ...total("Deal price", INK, "price_per_mhz"), of: (row) => row.price_per_mhz }] },
];
const HANDOVERS = { title: "Handovers", unit: "per slot", top: "handovers", series: [counted("All users", INK, "handovers")] };
const PACKETS = [
  { title: "Packets", unit: "per slot", top: "late", series: [counted("Late", RED, "packets_late")] },
  { title: "Queues", unit: "Mbit", top: "queued", series: [{ name: "Waiting", colour: BLUE, of: ({ totals }) => totals.queued_bits / 1e6 }] },
];

/** Handovers get a chart where they can cost something. */
function chartsOf({ totals }, { defaults, operators }) {
  const traffic = totals.queued_bits !== null;
  const pauses = [defaults, ...Object.values(operators)].some((own) => own.handover_s);
  return [...CHARTS, ...(traffic ? PACKETS : []), ...(traffic || pauses ? [HANDOVERS] : [])];
}

/** The axes' ends over some histories, so that runs side by side share their scales. */
export function extentOf(histories) {
  const rows = histories.flatMap((history) => history.rows);
  const most = (pick) => Math.max(0, ...rows.map(pick)) || 1;
  return {
    time: most((row) => row.time_s),
    mbps: most((row) => row.totals.throughput_mbps),
    percent: 100,
    price: most((row) => row.price_per_mhz),
    handovers: most((row) => row.totals.handovers ?? 0),
    late: most((row) => row.totals.packets_late ?? 0),
    queued: most((row) => (row.totals.queued_bits ?? 0) / 1e6),
  };
}

/** Thinned rows can fall in step with periodic traffic, so their mean is shown only if the summary has none. */
function key({ name, colour, y, mean }, thinned, summary) {
  const known = y.filter((value) => value !== null);
  const ofRows = known.length ? known.reduce((sum, value) => sum + value, 0) / known.length : null;
  const value = thinned && mean ? mean(summary) : ofRows;
  const words = `mean ${value === null ? "–" : figure(value)}${thinned && !mean ? " of those drawn" : ""}`;
  return element("span", {}, swatch(colour), `${name} `, element("small", {}, words));
}

export class Trends {
  #figures = new Map();
  #rows = [];
  #drawn = "";

  constructor(parts, goToSlot) {
    Object.assign(this, { parts, goToSlot });
  }

  close() {
    for (const { chart } of this.#figures.values()) chart.close();
  }

  show({ rows, every }, summary, frame, scenario, extent) {
    const drawn = JSON.stringify([rows.length, every, summary.slots, frame.slot, extent]);
    if (drawn === this.#drawn) return;
    [this.#drawn, this.#rows] = [drawn, rows];
    const thinned = every > 1 ? `One slot in ${every} is drawn. Means are over all of the first ${fixed(summary.slots)} slots. ` : "";
    setText(this.parts.sampling, `${thinned}Click a chart to go to that slot.`);
    const shared = {
      x: { title: "Time (s)", values: rows.map((row) => row.time_s), range: [0, Math.max(extent.time, frame.time_s)] },
      cursor: frame.time_s,
      heading: (i) => `Slot ${fixed(rows[i].slot)} at ${figure(rows[i].time_s)} s`,
    };
    for (const { title, unit, top, style = "line", series: kinds } of chartsOf(frame, scenario)) {
      const { caption, chart } = this.#figure(title);
      const series = kinds.map((kind) => ({ ...kind, y: rows.map(kind.of) }));
      patch(caption, element("b", {}, title), ...series.map((each) => key(each, every > 1, summary)));
      chart.show({ ...shared, panels: [{ title: [unit], style, series, top: extent[top] }] });
    }
  }

  #figure(title) {
    if (!this.#figures.has(title)) {
      const caption = element("figcaption", { class: "legend" });
      const root = element("div", { role: "img", "aria-label": `${title} over time` });
      this.parts.trends.append(element("figure", {}, caption, root));
      this.#figures.set(title, { caption, chart: new Chart(root, (i) => this.goToSlot(this.#rows[i].slot)) });
    }
    return this.#figures.get(title);
  }
}
