// The coverage card. A map takes far longer than a frame, so it is drawn only when it is asked for.

import { Refusal, Silence, address, get } from "./api.js";
import { drawStation } from "./airspace/marks.js";
import { INK } from "./colours.js";
import { element, setOptions, setText } from "./dom.js";
import { figure, fixed } from "./format.js";

const [LOW_DB, HIGH_DB] = [-10, 25];
const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
const PIXELS = 5; // a side, for each square
const PATIENCE_MS = 120_000;
const RETRY_MS = 2000;
const HINT = "Point at a map to read it.";

export class CoverageMap {
  #slot = 0;
  #map = null;
  #asked = "";

  constructor(parts, run) {
    Object.assign(this, { parts, run });
    setOptions(parts.mapped, run.operators.map((name) => [name, name]), run.operators[0]);
    const ramp = `background: linear-gradient(90deg, ${VIRIDIS.map((rgb) => `rgb(${rgb})`)})`;
    parts.scale.append(fixed(LOW_DB), element("span", { style: ramp }), `${HIGH_DB} dB`);
    parts.coverage.ontoggle = parts.mapping.onchange = () => this.#draw();
    parts.mapping.onsubmit = (event) => {
      event.preventDefault();
      this.#draw();
    };
    for (const canvas of [parts.cells, parts.levels]) canvas.onpointermove = canvas.onpointerdown = (event) => this.#read(event);
  }

  show(frame) {
    this.#slot = frame.slot;
  }

  async #draw() {
    const { coverage, mapping, mapped, height, caption, maps, reading } = this.parts;
    if (!coverage.open || !mapping.reportValidity()) return;
    const path = `runs/${this.run.id}/slots/${this.#slot}/operators/${encodeURIComponent(mapped.value)}/coverage`;
    const query = { height_m: height.valueAsNumber };
    const asked = address(path, query);
    if (asked === this.#asked) return;
    this.#asked = asked;
    setText(caption, "Drawing…");
    const answer = await get(path, query, PATIENCE_MS).catch((error) => error);
    if (asked !== this.#asked) return;
    maps.hidden = answer instanceof Error;
    setText(reading, maps.hidden ? "" : HINT);
    if (maps.hidden) {
      this.#asked = "";
      if (answer instanceof Silence) setTimeout(() => coverage.isConnected && this.#draw(), RETRY_MS);
      return setText(caption, answer instanceof Refusal ? answer.message : "The gateway does not answer.");
    }
    this.#map = answer;
    const across = `${fixed(answer.step_m * answer.x_m.length)} m across, north up`;
    setText(caption, `Slot ${fixed(answer.slot)} at ${figure(answer.height_m)} m, with every station at full power; ${across}`);
    paint(this.parts.cells, answer, answer.station, cellColour);
    paint(this.parts.levels, answer, answer.sinr_db, levelColour);
  }

  #read({ target, offsetX, offsetY }) {
    const { x_m: east, y_m: north, station, sinr_db: sinr, stations } = this.#map;
    const column = Math.floor((offsetX / target.clientWidth) * east.length);
    const row = north.length - 1 - Math.floor((offsetY / target.clientHeight) * north.length);
    const serving = stations[station[row]?.[column]];
    const where = () => `${fixed(east[column])} m east, ${fixed(north[row])} m north`;
    setText(this.parts.reading, serving ? `${where()}: ${serving.id}, ${fixed(sinr[row][column], 1)} dB` : HINT);
  }
}

function paint(canvas, { x_m: east, y_m: north, step_m: step, stations }, rows, colour) {
  Object.assign(canvas, { width: PIXELS * east.length, height: PIXELS * north.length });
  const pen = canvas.getContext("2d");
  rows.forEach((row, j) => row.forEach((value, i) => {
    if (value === null) return;
    pen.fillStyle = colour(value);
    pen.fillRect(PIXELS * i, canvas.height - PIXELS * (j + 1), PIXELS, PIXELS);
  }));
  for (const { kind, position_m: [x, y] } of stations) {
    const pixel = [PIXELS * ((x - east[0]) / step + 0.5), canvas.height - PIXELS * ((y - north[0]) / step + 0.5)];
    drawStation(pen, { kind, colour: INK, dbm: 4 }, pixel);
  }
}

const cellColour = (index) => `hsl(${(index * 222.5) % 360} ${50 + 15 * (index % 3)}% ${72 - 14 * (index % 2)}%)`;

function levelColour(db) {
  const place = Math.min(Math.max((db - LOW_DB) / (HIGH_DB - LOW_DB), 0), 1) * (VIRIDIS.length - 1);
  const below = Math.min(Math.floor(place), VIRIDIS.length - 2);
  return `rgb(${VIRIDIS[below].map((part, k) => Math.round(part + (place - below) * (VIRIDIS[below + 1][k] - part)))})`;
}
