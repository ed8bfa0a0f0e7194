// The key under the airspace, with how many drones of each kind are in it.

import { QUIET } from "../colours.js";
import { element, setText } from "../dom.js";
import { fixed } from "../format.js";
import { drawDrone, drawStation } from "./marks.js";

const DRONES = { met: "Request met", unmet: "Unmet", starved: "Starved" };
const STATIONS = [
  ["macro", 4, "Macro"],
  ["uav", 4, "UAV station, sized by power"],
  ["uav", -Infinity, "Under 0 dBm/MHz"],
];

/** Fill the list, and return a function that counts a scene's drones into it. */
export function legend(list) {
  function entry(draw, ...words) {
    const icon = element("canvas", { width: 48, height: 48, "aria-hidden": true });
    const pen = icon.getContext("2d");
    pen.scale(3, 3);
    draw(pen);
    list.append(element("li", {}, icon, ...words));
  }
  const counts = Object.entries(DRONES).map(([kind, words]) => {
    const number = element("b");
    entry((pen) => drawDrone(pen, kind, [8, 8], 4), `${words} `, number);
    return [kind, number];
  });
  for (const [kind, dbm, words] of STATIONS) {
    entry((pen) => drawStation(pen, { kind, colour: QUIET, dbm }, [8, 8]), words);
  }
  return ({ drones }) => {
    for (const [kind, number] of counts) setText(number, fixed(drones.filter((each) => each.kind === kind).length));
  };
}
