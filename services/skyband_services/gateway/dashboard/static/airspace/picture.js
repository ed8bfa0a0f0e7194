// One picture of a scene, from back to front.

import { dashedLine, disc, line } from "../canvas.js";
import { INK } from "../colours.js";
import { PHONE_SIZE, drawAccessPoint, drawDrone, drawPath, drawStation } from "./marks.js";

const SECTOR = 9; // pixels from a mast to the middle of a sector's wedge
const APART = 11; // pixels between stations on one mast
const MOST_HANDOVERS = 120; // lines; more would hide the drones

/** Draw each thing where it is `shown`, and leave its place on the canvas in its `pixel`. */
export function drawScene(pen, project, scene, { reached, groundM, links, chosen, radius, stationSize }) {
  const { things, stations, drones, paths, accessPoints } = scene;
  for (const each of things) each.pixel = project(each.shown);
  spreadMasts(stations.filter((each) => each.azimuth === null));
  for (const each of stations) if (each.azimuth !== null) turnSector(each, project, stationSize);
  for (const { at, over } of accessPoints) drawAccessPoint(pen, over, project(at));
  for (const { station, points } of paths) {
    const flown = points.filter(({ slot }) => slot < reached).map(({ at }) => at);
    drawPath(pen, station.colour, [...flown, station.shown].map(project));
  }
  pen.lineWidth = 1;
  for (const { colour, shown, mast, pixel } of stations) {
    pen.strokeStyle = `${colour}55`;
    line(pen, mast ?? pixel, [(mast ?? pixel)[0], project([shown[0], shown[1], groundM])[1]]);
  }
  if (links === "handovers") drawHandovers(pen, drones);
  else if (links) drawLinks(pen, drones, links);
  drawDrones(pen, drones, radius, chosen ? 0.4 : 0.9);
  if (chosen) {
    Object.assign(pen, { strokeStyle: INK, lineWidth: 1.5 });
    if (chosen.licensed) line(pen, chosen.pixel, chosen.licensed.pixel);
    if (chosen.unlicensed) dashedLine(pen, chosen.pixel, chosen.unlicensed.pixel);
  }
  for (const station of [...stations].sort((a, b) => b.dbm - a.dbm)) drawStation(pen, station, station.pixel, stationSize);
  if (chosen) {
    Object.assign(pen, { strokeStyle: INK, fillStyle: "#fff", lineWidth: 2 });
    disc(pen, chosen.pixel[0], chosen.pixel[1], 9);
    pen.stroke();
    drawDrone(pen, chosen.kind, chosen.pixel, 4);
  }
}

function drawDrones(pen, drones, radius, opacity) {
  pen.globalAlpha = opacity;
  for (const drone of drones) drawDrone(pen, drone.kind, drone.pixel, drone.ground ? PHONE_SIZE * radius : radius);
  for (const mark of ["late", "handover"]) {
    for (const drone of drones) if (drone[mark]) drawDrone(pen, mark, drone.pixel, radius);
  }
  pen.globalAlpha = 1;
}

function drawLinks(pen, drones, band) {
  for (const drone of drones.filter((each) => each[band])) {
    pen.strokeStyle = `${drone.colour}${drones.length > 300 ? "38" : "70"}`;
    line(pen, drone.pixel, drone[band].pixel);
  }
}

/** A line to each new station. In a crowd of them, only the newest are drawn, and faintly. */
function drawHandovers(pen, drones) {
  const lately = drones.filter((each) => each.handoverGlow && each.licensed);
  const crowd = lately.length > MOST_HANDOVERS;
  const drawn = crowd ? lately.filter((each) => each.handoverGlow === 1) : lately;
  const strength = crowd ? Math.min(Math.max(30 / drawn.length, 0.06), 0.5) : 0.8;
  pen.lineWidth = crowd ? 1 : 1.5;
  for (const { colour, handoverGlow, pixel, licensed } of drawn) {
    pen.globalAlpha = strength * handoverGlow;
    pen.strokeStyle = colour;
    line(pen, pixel, licensed.pixel);
  }
  pen.globalAlpha = 1;
}

/** Move a sector's pixel off its mast, the way that it faces. */
function turnSector(station, project, size) {
  const { shown: [x, y, z], azimuth, pixel: mast } = station;
  const ahead = project([x + Math.sin((azimuth * Math.PI) / 180), y + Math.cos((azimuth * Math.PI) / 180), z]);
  const angle = Math.atan2(ahead[1] - mast[1], ahead[0] - mast[0]);
  Object.assign(station, { mast, pixel: [mast[0] + size * SECTOR * Math.cos(angle), mast[1] + size * SECTOR * Math.sin(angle)] });
}

/** The paper's operators all have their macro station at one place, where one would hide the rest. */
function spreadMasts(stations) {
  const masts = new Map();
  for (const station of stations) masts.set(`${station.shown}`, [...(masts.get(`${station.shown}`) ?? []), station]);
  for (const mast of masts.values()) {
    const apart = Math.min(APART, (4 * APART) / mast.length);
    mast.forEach(({ pixel }, i) => (pixel[0] += apart * (i - (mast.length - 1) / 2)));
  }
}
