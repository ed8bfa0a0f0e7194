// A slot result as things to draw.

import { operatorColour } from "../colours.js";

const TOLERANCE = 1e-6; // as in skyband.radio.metrics
const reaches = (mbps, target) => mbps >= target * (1 - TOLERANCE);

/** `only` is an operator's name, or empty for all. */
export function sceneOf(result, floorMbps, only) {
  const scene = { stations: [], drones: [] };
  result.operators.forEach((own, i) => {
    if (only && own.name !== only) return;
    const shared = { operator: own.name, colour: operatorColour(i) };
    const stations = own.stations.map(({ id, kind, position_m: at, psd_mw_per_mhz: psd }) => (
      { ...shared, id, kind, at, dbm: 10 * Math.log10(psd) }));
    scene.stations.push(...stations);
    for (const { id, position_m: at, required_mbps: required, licensed, unlicensed } of own.drones) {
      const mbps = licensed.mbps + unlicensed.mbps;
      const kind = reaches(mbps, required) ? "met" : reaches(mbps, floorMbps) ? "unmet" : "starved";
      scene.drones.push({
        ...shared, id, kind, at, mbps, required,
        licensed: stations[licensed.station],
        unlicensed: unlicensed.hz ? stations[unlicensed.station] : undefined,
      });
    }
  });
  return scene;
}

/** The scenario's volume down to the ground, grown to hold all that has been seen. */
export function boundsOf(result, volume, before) {
  const bounds = before ?? [[...volume.x_m], [...volume.y_m], [Math.min(volume.z_m[0], 0), volume.z_m[1]]];
  for (const own of result.operators) {
    for (const { position_m: at } of [...own.stations, ...own.drones]) {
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
  return [...drones].sort((a, b) => served(a) - served(b));
}
