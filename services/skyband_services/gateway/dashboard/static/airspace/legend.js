// The key under the airspace, with how many drones of each kind are in it.

import { QUIET } from "../colours.js";
import { element, setText } from "../dom.js";
import { fixed } from "../format.js";
import { WEAKEST_DBM, drawDrone, drawStation } from "./marks.js";

const DRONES = { met: "Request met", unmet: "Unmet", starved: "Starved" };
const STATIONS = { macro: "Macro", uav: "UAV station, sized by power" };

/** Fill the list, and return a function that counts a scene's drones into it. */
export function legend(list) {
  function entry(draw, ...words) {
    const icon = element("canvas", { width: 48, height: 48, "aria-hidden": true });
    const pen = icon.getContext("2d");
    pen.scale(3, 3);
    draw(pen);
    return list.appendChild(element("li", {}, icon, ...words));
  }
  const counts = Object.entries(DRONES).map(([kind, words]) => {
    const number = element("b");
    entry((pen) => drawDrone(pen, kind, [8, 8], 4), `${words} `, number);
    return [kind, number];
  });
  const station = (kind, dbm, words) => entry((pen) => drawStation(pen, { kind, colour: QUIET, dbm }, [8, 8]), words);
  for (const [kind, words] of Object.entries(STATIONS)) station(kind, 4, words);
  const hollow = station("uav", -Infinity, `Under ${WEAKEST_DBM} dBm/MHz`);
  hollow.hidden = true;
  return ({ drones, stations }) => {
    hollow.hidden &&= stations.every((each) => each.dbm >= WEAKEST_DBM); // once shown it stays, or the card would jump
    for (const [kind, number] of counts) setText(number, fixed(drones.filter((each) => each.kind === kind).length));
  };
}
