// One slot's headline figures.

import { element, patch } from "./dom.js";
import { count, figure, fixed, mhz, percent } from "./format.js";
import { countAsking } from "./users.js";

/** Where there are phones, they get a tile of their own, and the rest are the drones' alone. */
export function showTiles(tiles, { totals: all, aerial, ground, auction, operators }, scenario) {
  const totals = aerial ?? all;
  const asking = countAsking(operators, 0);
  const drones = count(asking, totals.queued_bits === null ? "drone" : "busy drone");
  const share = (name) => (asking ? percent(totals[name]) : "–");
  const ofDrones = [
    tile(ground ? "Drones" : "Throughput", figure(totals.throughput_mbps), "Mbit/s", `${figure(totals.licensed_mbps)} on licensed bands`),
    tile("Satisfaction", share("satisfaction"), "%", `${ground ? "drones' " : ""}requests met, mean of operators`),
    tile("Starved", share("starved"), "%", `of ${drones}, under ${figure(scenario.floor_mbps)} Mbit/s`),
  ];
  const anyDrone = !ground || operators.some((own) => own.drones.ground.includes(0));
  patch(tiles,
    ...(anyDrone ? ofDrones : []),
    tile("Price", figure(auction.price_per_mhz), "credits/MHz", priceNote(auction, operators)),
    tile("Handovers", all.handovers === null ? "–" : fixed(all.handovers), "", ground ? `${fixed(ground.handovers)} of them phones'` : "in this slot"),
    ...(totals.queued_bits === null ? [] : packetTiles(totals)),
    ...(ground ? [phoneTile(ground, countAsking(operators, 1))] : []),
  );
}

function phoneTile({ throughput_mbps: mbps, satisfaction, queued_bits: queued }, asking) {
  const met = asking ? `${percent(satisfaction)} % met, of ${count(asking, queued === null ? "phone" : "busy phone")}` : "none is busy";
  return tile("Phones", figure(mbps), "Mbit/s", met);
}

function packetTiles({ on_time: onTime, packets_on_time: delivered, packets_late: late, queued_bits: queued, delivered_mbps: mbps }) {
  return [
    tile("On time", onTime === null ? "–" : percent(onTime), "%", `${fixed(late)} of ${count(delivered + late, "packet")} late`),
    tile("Queued", figure(queued / 1e6), "Mbit", `${figure(mbps)} Mbit/s delivered`),
  ];
}

function tile(title, value, unit, note) {
  return element("div", { class: "card" },
    element("dt", {}, title),
    element("dd", {}, element("b", {}, value), ` ${unit}`, element("small", {}, note)));
}

function priceNote({ price_per_mhz: price, band_hz: bandHz, rounds }, operators) {
  if (!rounds.length || !operators.some((each) => each.awarded_hz)) return "nothing was sold";
  if (!price && operators.some((each) => each.payment)) return "operators pay their base price";
  return `for the shared ${mhz(bandHz)} MHz`;
}
