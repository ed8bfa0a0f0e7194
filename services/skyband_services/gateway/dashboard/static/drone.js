// Why one drone got what it got.

import { Refusal, get } from "./api.js";
import { element, patch, setText } from "./dom.js";
import { figure, fixed, mhz } from "./format.js";

/** The API's explanation, or null if the slot has no such drone. */
export async function loadDrone(runId, frame, drone) {
  const own = frame.operators.find((each) => each.name === drone?.operator);
  if (!own?.drones.id.includes(drone.id)) return null;
  const [operator, id] = [drone.operator, drone.id].map(encodeURIComponent);
  try {
    return await get(`runs/${runId}/slots/${frame.slot}/operators/${operator}/drones/${id}`);
  } catch (error) {
    if (error instanceof Refusal && error.status !== 503) return { reason: error.message };
    throw error;
  }
}

export function showDrone(parts, drone, account, slot) {
  parts.drone.hidden = !drone;
  setText(parts.worst, drone ? "Next worst" : "Worst served");
  if (!drone) return;
  setText(parts.name, `${drone.operator} / ${drone.id}`);
  const reason = element("p", {}, account?.reason ?? `This run has no such drone in slot ${slot}.`);
  patch(parts.account, ...(account?.licensed ? [outcome(account), reason, ...packets(account), ...bands(account)] : [reason]));
}

function outcome({ mbps, required_mbps: required, satisfied, starved }) {
  if (satisfied === null) return element("b", {}, "Asks for nothing");
  const verdict = satisfied ? "met" : starved ? "starved" : "unmet";
  return element("b", {}, `Gets ${figure(mbps)} of ${figure(required)} Mbit/s: ${verdict}`);
}

function packets({ traffic }) {
  if (!traffic) return [];
  const kbit = (bits) => `${figure(bits / 1000)} kbit`;
  return section(`Packets: ${fixed(traffic.packets_on_time)} on time, ${fixed(traffic.packets_late)} late`, {
    Arrived: kbit(traffic.arrived_bits),
    "Still queued": kbit(traffic.queued_bits),
  });
}

function bands({ licensed, unlicensed, ground }) {
  const level = (db, unit) => (db === null ? "none" : `${fixed(db, 1)} ${unit}`);
  const price = (credits) => `${figure(credits)} credits/MHz`;
  return [
    ...band("Licensed", licensed, {
      Signal: level(licensed.signal_dbm_per_mhz, "dBm/MHz"),
      Interference: level(licensed.interference_dbm_per_mhz, "dBm/MHz"),
      Noise: level(licensed.noise_dbm_per_mhz, "dBm/MHz"),
      SINR: level(licensed.sinr_db, "dB"),
      Share: `${mhz(licensed.hz)} MHz, ${figure(100 * licensed.share)} %`,
      ...(licensed.paused_s ? { "Handover pause": `${figure(1000 * licensed.paused_s)} ms` } : {}),
    }),
    ...(ground ? [] : band("Unlicensed", unlicensed, {
      "True demand": `${mhz(unlicensed.demand_hz)} MHz`,
      Received: `${mhz(unlicensed.hz)} MHz`,
      "True highest price": price(unlicensed.highest_price_per_mhz),
      "Deal price": price(unlicensed.price_per_mhz),
    })),
  ];
}

function band(title, { mbps, station_id: station }, facts) {
  return section(`${title}: ${figure(mbps)} Mbit/s${station === null ? "" : ` from ${station}`}`, facts);
}

function section(heading, facts) {
  const rows = Object.entries(facts).flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  return [element("h5", {}, heading), element("dl", {}, ...rows)];
}
