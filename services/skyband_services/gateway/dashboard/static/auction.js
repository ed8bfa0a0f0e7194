// One slot's sale: price and bids round by round, and who got how much of the band.

import { INK, operatorColour } from "./colours.js";
import { element, patch, setText, swatch } from "./dom.js";
import { count, mhz } from "./format.js";

export function showAuction(parts, chart, { auction, operators }) {
  const many = auction.rounds.some((round) => round.prices_per_mhz.length > 1);
  const which = many ? ", each at its price nearest the deal" : "";
  setText(parts.sale, `${auction.mechanism} · ${count(auction.rounds.length, "round")}${which}`);
  showRounds(chart, auction, operators);
  showBand(parts, auction, operators);
}

function showRounds(chart, auction, operators) {
  const deal = auction.price_per_mhz;
  const rounds = auction.rounds.map(({ prices_per_mhz: prices, bids_hz: bids }) => {
    const off = (k) => Math.abs(prices[k] - deal);
    const k = prices.reduce((best, _, each) => (off(each) < off(best) ? each : best), 0);
    return { price: prices[k], mhz: new Map(Object.entries(bids).map(([name, hz]) => [name, hz[k] / 1e6])) };
  });
  const price = { name: "Price", colour: INK, y: rounds.map((round) => round.price) };
  const bids = operators.map(({ name }, i) => ({ name, colour: operatorColour(i), y: rounds.map((round) => round.mhz.get(name) ?? 0) }));
  chart.show({
    x: { title: "Round", values: rounds.map((_, i) => i + 1), range: [0.4, rounds.length + 0.6], whole: true },
    heading: (i) => `Round ${i + 1}`,
    nothing: "Nobody was asked to bid",
    panels: [
      { title: ["Price", "(credits/MHz)"], style: "line", series: [price], level: { y: deal, label: "deal" } },
      { title: ["Total bid", "(MHz)"], style: "bar", series: bids, level: { y: auction.band_hz / 1e6, label: "band" } },
    ],
  });
}

function showBand(parts, { band_hz: bandHz }, operators) {
  const idleHz = operators.reduce((left, each) => left - each.awarded_hz, bandHz);
  patch(parts.band, ...operators.map(({ awarded_hz: hz }, i) =>
    element("span", { style: `width: ${(100 * hz) / (bandHz || 1)}%; background: ${operatorColour(i)}` })));
  patch(parts.shares,
    element("li", { class: "quiet" }, `Of ${mhz(bandHz)} MHz:`),
    ...operators.map(({ name, awarded_hz: hz }, i) => element("li", {}, swatch(operatorColour(i)), `${name} ${mhz(hz)}`)),
    ...(idleHz > 0 ? [element("li", {}, swatch("#dce2e9"), `unsold ${mhz(idleHz)}`)] : []),
  );
}
