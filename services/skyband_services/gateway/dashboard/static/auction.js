// One slot's sale: price and bids round by round, and who got how much of the band.

import { axis, plot } from "./chart.js";
import { INK, operatorColour } from "./colours.js";
import { element, setText, swatch } from "./dom.js";
import { count, mhz } from "./format.js";

export function showAuction(parts, { auction, operators }) {
  const many = auction.rounds.some((round) => round.prices_per_mhz.length > 1);
  const which = many ? ", each at its price nearest the deal" : "";
  setText(parts.sale, `${auction.mechanism} · ${count(auction.rounds.length, "round")}${which}`);
  showRounds(parts.rounds, auction, operators);
  showBand(parts, auction, operators);
}

function showRounds(target, auction, operators) {
  const deal = auction.price_per_mhz;
  const rounds = auction.rounds.map(({ prices_per_mhz: prices, bids_hz: bids }) => {
    const off = (k) => Math.abs(prices[k] - deal);
    const k = prices.reduce((best, _, each) => (off(each) < off(best) ? each : best), 0);
    return { price: prices[k], mhz: new Map(Object.entries(bids).map(([name, hz]) => [name, hz[k] / 1e6])) };
  });
  const shared = { x: rounds.map((_, i) => i + 1), hovertemplate: "%{y:,.4~r}" };
  const price = { ...shared, name: "Price", y: rounds.map((round) => round.price), mode: "lines+markers", line: { color: INK, width: 1.5 }, marker: { size: 5 } };
  const bids = operators.map(({ name }, i) => ({
    ...shared,
    name,
    type: "bar",
    yaxis: "y2",
    y: rounds.map((round) => round.mhz.get(name) ?? 0),
    marker: { color: operatorColour(i) },
  }));
  const level = (yref, y) => ({ type: "line", xref: "paper", x0: 0, x1: 1, yref, y0: y, y1: y, line: { color: INK, width: 1, dash: "dash" } });
  const label = (yref, y, text) => ({ text, xref: "paper", x: 1, xanchor: "left", yref, y, showarrow: false, font: { color: INK } });
  const band = auction.band_hz / 1e6;
  const none = { text: "Nobody was asked to bid", xref: "paper", yref: "paper", x: 0.5, y: 0.5, showarrow: false, font: { size: 14 } };
  const visible = rounds.length > 0;
  plot(target, [price, ...bids], {
    margin: { l: 62, r: 34, t: 6, b: 34, autoexpand: false },
    xaxis: axis("Round", { visible, anchor: "y2", range: [0.4, rounds.length + 0.6], dtick: Math.ceil(rounds.length / 12), showgrid: false }),
    yaxis: axis("Price<br>(credits/MHz)", { visible, domain: [0.57, 1], rangemode: "tozero" }),
    yaxis2: axis("Total bid<br>(MHz)", { visible, domain: [0, 0.49], rangemode: "tozero" }),
    barmode: "stack",
    bargap: 0.3,
    shapes: visible ? [level("y", deal), level("y2", band)] : [],
    annotations: visible ? [label("y", deal, "deal"), label("y2", band, "band")] : [none],
  });
}

function showBand(parts, { band_hz: bandHz }, operators) {
  const idleHz = operators.reduce((left, each) => left - each.awarded_hz, bandHz);
  parts.band.replaceChildren(...operators.map(({ awarded_hz: hz }, i) =>
    element("span", { style: `width: ${(100 * hz) / (bandHz || 1)}%; background: ${operatorColour(i)}` })));
  parts.shares.replaceChildren(
    element("li", { class: "quiet" }, `Of ${mhz(bandHz)} MHz:`),
    ...operators.map(({ name, awarded_hz: hz }, i) => element("li", {}, swatch(operatorColour(i)), `${name} ${mhz(hz)}`)),
    ...(idleHz > 0 ? [element("li", {}, swatch("#dce2e9"), `unsold ${mhz(idleHz)}`)] : []),
  );
}
