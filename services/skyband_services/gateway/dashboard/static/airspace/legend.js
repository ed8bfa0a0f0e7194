// The key under the airspace, with how many drones of each kind are in it.

import { QUIET } from "../colours.js";
import { element, setText } from "../dom.js";
import { fixed } from "../format.js";
import { PHONE_SIZE, WEAKEST_DBM, drawAccessPoint, drawDrone, drawPath, drawStation } from "./marks.js";
import { PATH_S } from "./scene.js";

const DRONES = { met: "Request met", unmet: "Unmet", starved: "Starved" };
const OPTIONAL = {
  idle: ["Queue empty", (drone) => drone.queuedBits !== null],
  late: ["Late packets", (drone) => drone.queuedBits !== null],
  handover: ["Handing over", (drone) => drone.handover],
};
const STATIONS = { macro: "Macro", uav: "UAV station, sized by power" };

/** Fill the list, and return a function that counts a scene's drones into it, given which links are drawn. */
export function legend(list) {
  function entry(draw, ...words) {
    const icon = element("canvas", { width: 48, height: 48, "aria-hidden": true });
    const pen = icon.getContext("2d");
    pen.scale(3, 3);
    draw(pen);
    return list.appendChild(element("li", {}, icon, ...words));
  }
  const counts = new Map();
  function counted(kind, words) {
    counts.set(kind, element("b"));
    entry((pen) => drawDrone(pen, kind, [8, 8], 4), `${words} `, counts.get(kind));
  }
  for (const each of Object.entries(DRONES)) counted(...each);
  const station = (kind, dbm, words) => entry((pen) => drawStation(pen, { kind, colour: QUIET, dbm }, [8, 8]), words);
  for (const [kind, words] of Object.entries(STATIONS)) station(kind, 4, words);
  const hollow = station("uav", -Infinity, `Under ${WEAKEST_DBM} dBm/MHz`);
  const path = entry((pen) => drawPath(pen, QUIET, [[1, 12], [7, 5], [15, 8]]), `Last ${PATH_S} s flown`);
  const handover = entry((pen) => drawPath(pen, QUIET, [[1, 13], [15, 3]]), "Handover to a station");
  const sector = entry((pen) => drawStation(pen, { colour: QUIET, dbm: 4, mast: [1, 8] }, [10, 8]), "Sector");
  const phone = entry((pen) => drawDrone(pen, "met", [8, 8], 4 * PHONE_SIZE), "Small marks are phones");
  hollow.hidden = path.hidden = sector.hidden = phone.hidden = true;
  const limits = [
    ["Wi-Fi", (pen) => drawAccessPoint(pen, false, [8, 8]), ({ accessPoints }) => accessPoints, () => true],
    ["Over its limit", (pen) => drawAccessPoint(pen, true, [8, 8]), ({ accessPoints }) => accessPoints, (each) => each.over],
    ["Backhaul full", (pen) => drawStation(pen, { colour: QUIET, dbm: 0, full: true }, [8, 10]), ({ stations }) => stations.filter((each) => each.backhaul !== null), (each) => each.full],
  ];
  const numbers = new Map();
  function countLimits(scene) {
    for (const [words, draw, among, counts] of limits.filter(([, , among]) => among(scene).length)) {
      if (!numbers.has(words)) entry(draw, `${words} `, numbers.set(words, element("b")).get(words));
      setText(numbers.get(words), fixed(among(scene).filter(counts).length));
    }
  }
  // Once shown an entry stays, or the card would jump.
  return (scene, links) => {
    const { drones, stations, paths } = scene;
    hollow.hidden &&= stations.every((each) => each.dbm >= WEAKEST_DBM);
    handover.hidden = links !== "handovers";
    path.hidden &&= !paths.length;
    sector.hidden &&= !stations.some((each) => each.azimuth !== null);
    phone.hidden &&= !drones.some((each) => each.ground);
    for (const [kind, [words, applies]] of Object.entries(OPTIONAL)) {
      if (!counts.has(kind) && drones.some(applies)) counted(kind, words);
    }
    for (const [kind, number] of counts) setText(number, fixed(drones.filter((each) => each.kind === kind || each[kind]).length));
    countLimits(scene);
  };
}
