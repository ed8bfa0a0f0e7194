// A frame as things to draw.

import { operatorColour } from "../colours.js";
import { VERDICTS } from "../users.js";

export const PATH_S = 60;
const PATH_STEP_S = 0.5;

/** `only` is an operator's name, or empty for all. `rows` are the run's listed totals. */
export function sceneOf(frame, scenario, only, rows, accessPoints, bounds) {
  const exceeded = new Set(frame.wifi?.exceeded);
  const scene = { slot: frame.slot, timeS: frame.time_s, stations: [], drones: [], paths: [] };
  scene.accessPoints = accessPoints.map((at, k) => ({ at, over: exceeded.has(k) }));
  const lately = lastMinute(rows, frame);
  frame.operators.forEach((own, i) => {
    if (only && own.name !== only) return;
    const setting = (key) => scenario.operators[own.name][key] ?? scenario.defaults[key];
    const owner = { operator: own.name, colour: operatorColour(i), leapM: leapOf(setting("macro_stations"), bounds) };
    const stations = own.stations.map((station) => stationOf(station, owner));
    scene.stations.push(...stations);
    const flown = lately.filter((row) => row.operators[i].uav_stations_m);
    stations.filter(({ kind }) => kind === "uav" && flown.length).forEach((station, k) => {
      scene.paths.push({ station, points: flown.map((row) => ({ slot: row.slot, at: row.operators[i].uav_stations_m[k] })) });
    });
    const handoverCosts = Boolean(setting("handover_s"));
    own.drones.id.forEach((_, n) => scene.drones.push(droneOf(own.drones, n, owner, stations, handoverCosts)));
  });
  scene.things = [...scene.stations, ...scene.drones];
  return scene;
}

function stationOf(station, owner) {
  const { id, kind, position_m: at, azimuth_deg: azimuth, backhaul_mbps: backhaul, offered_mbps: offered, backhaul_full: full } = station;
  const dbm = 10 * Math.log10(station.psd_mw_per_mhz);
  return { ...owner, key: `station ${owner.operator} ${id}`, id, kind, at, azimuth, backhaul, offered, full, dbm };
}

function droneOf(columns, n, { operator, colour, leapM }, stations, handoverCosts) {
  return {
    operator, colour, leapM,
    key: `drone ${operator} ${columns.id[n]}`,
    id: columns.id[n],
    kind: VERDICTS[columns.verdict[n]],
    at: columns.position_m[n],
    mbps: columns.mbps[n],
    required: columns.required_mbps[n],
    sinr: columns.sinr_db[n],
    ground: columns.ground[n],
    queuedBits: columns.queued_bits[n],
    late: columns.packets_late[n] > 0,
    handedOver: columns.handover[n] > 0,
    handover: columns.handover[n] > 0 && handoverCosts,
    licensed: stations[columns.licensed_station[n]],
    unlicensed: stations[columns.unlicensed_station[n]],
  };
}

/** The first row of each half second. */
function lastMinute(rows, frame) {
  const step = (row) => row && Math.floor(row.time_s / PATH_STEP_S);
  return rows.filter((row, i) => row.slot < frame.slot && row.time_s >= frame.time_s - PATH_S && step(row) !== step(rows[i - 1]));
}

/** A move of more metres than this was not flown: the drone was put there, or the grid wrapped it around. */
function leapOf(grid, [[west, east], [south, north]]) {
  return Math.min(Math.max(east - west, north - south) / 8, grid?.wrap ? grid.distance_m / 2 : Infinity);
}

/** The scenario's volume down to the ground, grown to hold all that has been seen. */
export function boundsOf(frame, volume, before) {
  const bounds = before ?? [[...volume.x_m], [...volume.y_m], [Math.min(volume.z_m[0], 0), volume.z_m[1]]];
  for (const own of frame.operators) {
    for (const at of [...own.stations.map((each) => each.position_m), ...own.drones.position_m]) {
      bounds.forEach((span, k) => {
        span[0] = Math.min(span[0], at[k]);
        span[1] = Math.max(span[1], at[k]);
      });
    }
  }
  for (const span of bounds) span[1] = Math.max(span[1], span[0] + 1);
  return bounds;
}

export function worstFirst(drones) {
  const served = ({ mbps, required }) => (required ? mbps / required : Number.MAX_VALUE);
  return [...drones].sort((a, b) => b.late - a.late || served(a) - served(b));
}
