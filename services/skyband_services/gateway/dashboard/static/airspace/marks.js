// Drones, stations and access points on a canvas. Each kind has a shape of its own as well as a colour.

import { disc, line } from "../canvas.js";
import { BLUE, INK, ORANGE, QUIET, RED } from "../colours.js";

export const WEAKEST_DBM = 0; // per MHz; a station under this is drawn hollow
export const PHONE_SIZE = 0.5; // of a drone's

const DRONES = {
  met(pen, x, y, r) {
    pen.fillStyle = BLUE;
    disc(pen, x, y, r);
  },
  unmet(pen, x, y, r) {
    pen.fillStyle = ORANGE;
    pen.fillRect(x - r, y - r, 2 * r, 2 * r);
  },
  starved(pen, x, y, r) {
    Object.assign(pen, { strokeStyle: RED, lineWidth: 0.6 * r });
    line(pen, [x - r, y - r], [x + r, y + r]);
    line(pen, [x - r, y + r], [x + r, y - r]);
  },
  idle: (pen, x, y, r) => ring(pen, x, y, 0.6 * r, QUIET),
  // These two go around one of the others.
  late: (pen, x, y, r) => ring(pen, x, y, r + 2.5, RED),
  handover(pen, x, y, r) {
    Object.assign(pen, { strokeStyle: INK, lineWidth: 1.2 });
    pen.strokeRect(x - r - 3, y - r - 3, 2 * r + 6, 2 * r + 6);
  },
};

function ring(pen, x, y, r, colour) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: 1.2 });
  pen.beginPath();
  pen.arc(x, y, r, 0, 2 * Math.PI);
  pen.stroke();
}

export function drawPath(pen, colour, pixels) {
  Object.assign(pen, { strokeStyle: `${colour}aa`, lineWidth: 2, lineJoin: "round" });
  pen.beginPath();
  for (const [x, y] of pixels) pen.lineTo(x, y);
  pen.stroke();
}

export function drawAccessPoint(pen, over, [x, y]) {
  Object.assign(pen, { strokeStyle: over ? RED : "#7fb59a", lineWidth: over ? 1.5 : 1 });
  pen.beginPath();
  pen.arc(x, y + 2, 4, 1.2 * Math.PI, 1.8 * Math.PI);
  if (over) pen.lineTo(x, y + 2);
  if (over) pen.closePath();
  pen.stroke();
}

export const drawDrone = (pen, kind, [x, y], radius) => DRONES[kind](pen, x, y, radius);

export function drawStation(pen, { kind, colour, dbm, mast, full }, [x, y], size = 1) {
  const r = size * (5.5 + Math.min(Math.max(dbm - WEAKEST_DBM, 0), 33) / 3);
  const corners = kind === "macro" ? [[0, -1.2], [1, 0.7], [-1, 0.7]] : [[0, -1], [1, 0], [0, 1], [-1, 0]];
  const weak = dbm < WEAKEST_DBM;
  Object.assign(pen, { fillStyle: weak ? "#fff" : colour, strokeStyle: weak ? colour : "#fff", lineWidth: 1.5 });
  pen.beginPath();
  for (const corner of mast ? wedge(mast, [x, y]) : corners.map(([dx, dy]) => [x + r * dx, y + r * dy])) pen.lineTo(...corner);
  pen.closePath();
  pen.fill();
  pen.stroke();
  if (!full) return;
  Object.assign(pen, { strokeStyle: RED, lineWidth: 2.5 });
  line(pen, [x - 6, y - r - 2], [x + 6, y - r - 2]);
}

function wedge([x0, y0], [x, y]) {
  const [dx, dy] = [1.4 * (x - x0), 1.4 * (y - y0)];
  return [[x0, y0], [x0 + dx - 0.5 * dy, y0 + dy + 0.5 * dx], [x0 + dx + 0.5 * dy, y0 + dy - 0.5 * dx]];
}
