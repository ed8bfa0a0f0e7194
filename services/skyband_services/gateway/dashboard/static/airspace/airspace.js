// The airspace card.

import { blankPen } from "../canvas.js";
import { say, setOptions } from "../dom.js";
import { figure, fixed } from "../format.js";
import { pictureRestMs } from "../pace.js";
import { drawAxes } from "./axes.js";
import { Camera } from "./camera.js";
import { ZOOM_STEP, listen } from "./gestures.js";
import { Glide } from "./glide.js";
import { legend } from "./legend.js";
import { drawScene } from "./picture.js";
import { boundsOf, sceneOf, worstFirst } from "./scene.js";

const REACH = 14; // pixels from the pointer to what it points at
const SUGGESTIONS = 50;
const fullName = ({ operator, id }) => `${operator} / ${id}`;

export class Airspace {
  #scene = { things: [], drones: [] };
  #bounds = null;
  #camera = new Camera(false);
  #glide = new Glide();
  #size = [0, 0];
  #axes = { canvas: document.createElement("canvas"), of: "" };
  #pointer = null;
  #shown = []; // what the scene was made from
  #timer = 0;
  #due = 0;
  accessPoints = [];

  constructor(parts, view, run) {
    Object.assign(this, { parts, view, run });
    this.count = legend(parts.legend);
    this.resizer = new ResizeObserver(([{ contentRect }]) => {
      this.#size = [contentRect.width, contentRect.height];
      this.#paint();
    });
    this.resizer.observe(parts.canvas);
    const on = {
      drag: (...how) => this.#move(() => this.#camera.drag(...how)),
      magnify: (factor) => this.#move(() => this.#camera.magnify(factor)),
      hover: (pixel) => this.#hover(pixel),
      click: (pixel) => this.#choose(nearest(this.#scene.drones, pixel)),
      next: (by) => this.#next(by),
      dismiss: () => this.#choose(null),
    };
    listen(parts.canvas, on);
    parts.in.onclick = () => on.magnify(ZOOM_STEP);
    parts.out.onclick = () => on.magnify(1 / ZOOM_STEP);
    parts.worst.onclick = () => on.next(1);
    parts.close.onclick = () => {
      on.dismiss();
      parts.canvas.focus({ preventScroll: true }); // since the button goes away
    };
    parts.oblique.onclick = parts.above.onclick = ({ target }) => {
      this.#camera = new Camera(target === parts.above);
      view.set({ above: this.#camera.above });
    };
    parts.operator.onchange = ({ target }) => view.set({ operator: target.value, drone: null });
    parts.links.onchange = ({ target }) => view.set({ links: target.value });
    parts.found.id = `drones-of-${run.id}`;
    parts.find.setAttribute("list", parts.found.id);
    parts.find.oninput = parts.find.onfocus = () => this.#suggest();
    parts.find.onchange = () => this.#find();
  }

  close() {
    this.resizer.disconnect();
    this.#size = [0, 0];
  }

  show(frame, scenario, rows, flowing) {
    const { parts, view, run } = this;
    const only = run.operators.includes(view.operator) ? view.operator : "";
    setOptions(parts.operator, [["", "All operators"], ...run.operators.map((name) => [name, name])], only);
    if (parts.links.value !== view.links) parts.links.value = view.links;
    parts.above.ariaPressed = view.above;
    parts.oblique.ariaPressed = !view.above;
    if (view.above !== this.#camera.above) this.#camera = new Camera(view.above);
    const shown = [frame, only, rows, flowing, view.above, view.links, view.drone];
    if (shown.every((each, i) => each === this.#shown[i])) return;
    this.#shown = shown;
    this.#bounds = boundsOf(frame, scenario.volume, this.#bounds);
    this.#scene = sceneOf(frame, scenario, only, rows, this.accessPoints, this.#bounds);
    this.#glide.follow(this.#scene, flowing, performance.now());
    this.count(this.#scene, view.links);
    this.#paint();
  }

  #move(change) {
    change();
    this.#paintSoon();
  }

  #paintSoon() {
    cancelAnimationFrame(this.#due);
    this.#due = requestAnimationFrame(() => this.#paint());
  }

  #paint() {
    clearTimeout(this.#timer);
    cancelAnimationFrame(this.#due);
    const [width, height] = this.#size;
    if (!this.#bounds || !width) return;
    const began = performance.now();
    const reached = this.#glide.place(began);
    const project = this.#camera.projection(this.#bounds, width, height);
    const room = Math.min(width, height) * this.#camera.zoom / Math.sqrt(this.#scene.drones.length);
    drawScene(this.#penOnAxes(project), project, this.#scene, {
      reached,
      groundM: this.#bounds[2][0],
      links: this.view.links,
      chosen: this.#chosen(),
      radius: Math.min(Math.max(room / 6, 1.5), 4.5),
      stationSize: Math.min(Math.max(width * this.#camera.zoom / 600, 0.7), 1),
    });
    if (this.#pointer) this.#hover(this.#pointer);
    if (reached < this.#scene.slot) this.#timer = setTimeout(() => this.#paintSoon(), pictureRestMs(performance.now() - began));
  }

  /** The axes seldom change, so they are drawn once and copied. */
  #penOnAxes(project) {
    const axes = this.#axes;
    const of = JSON.stringify([this.#camera, this.#bounds, this.#size, devicePixelRatio]);
    if (of !== axes.of) drawAxes(blankPen(axes.canvas, ...this.#size), project, this.#bounds, this.#camera.above);
    axes.of = of;
    const pen = blankPen(this.parts.canvas, ...this.#size);
    pen.drawImage(axes.canvas, 0, 0, axes.canvas.width / devicePixelRatio, axes.canvas.height / devicePixelRatio);
    return pen;
  }

  #chosen() {
    const { drone } = this.view;
    return drone && this.#scene.drones.find((each) => each.id === drone.id && each.operator === drone.operator);
  }

  #choose(drone) {
    this.view.set({ drone: drone ? { operator: drone.operator, id: drone.id } : null });
  }

  #next(by) {
    const drones = worstFirst(this.#scene.drones);
    const now = drones.indexOf(this.#chosen());
    this.#choose(drones.at((now < 0 ? Math.min(by, 0) : now + by) % drones.length));
  }

  #hover(pixel) {
    const { tip, canvas } = this.parts;
    this.#pointer = pixel;
    const thing = pixel && nearest(this.#scene.things, pixel);
    const isDrone = thing && "mbps" in thing;
    canvas.style.cursor = isDrone ? "pointer" : "";
    if (!thing) return say(tip, "");
    const power = () => (Number.isFinite(thing.dbm) ? `${fixed(thing.dbm, 1)} dBm/MHz` : "off");
    const fact = isDrone ? `${figure(thing.mbps)} of ${figure(thing.required)} Mbit/s` : power();
    const queue = typeof thing.queuedBits === "number" ? `\n${figure(thing.queuedBits / 1000)} kbit queued` : "";
    const backhaul = typeof thing.backhaul === "number" ? `\n${figure(thing.offered)} Mbit/s for a backhaul of ${figure(thing.backhaul)}` : "";
    const sinr = isDrone && thing.sinr !== null ? `\nSINR ${fixed(thing.sinr, 1)} dB` : "";
    say(tip, `${fullName(thing)}\n${fact}, ${fixed(thing.at[2])} m up${sinr}${queue}${backhaul}`);
    tip.style.left = `${Math.min(pixel[0] + 12, canvas.clientWidth - tip.offsetWidth)}px`;
    tip.style.top = `${pixel[1] + 14}px`;
  }

  #matches() {
    const words = this.parts.find.value.toLowerCase().split(/[\s/]+/);
    return this.#scene.drones.filter((each) => words.every((word) => fullName(each).toLowerCase().includes(word)));
  }

  #suggest() {
    this.parts.find.setCustomValidity("");
    this.parts.found.replaceChildren(...this.#matches().slice(0, SUGGESTIONS).map((each) => new Option("", fullName(each))));
  }

  #find() {
    const { find } = this.parts;
    const text = find.value.trim();
    if (!text) return;
    const matches = this.#matches();
    if (!matches.length) {
      find.setCustomValidity("No drone in view has such a name.");
      find.reportValidity();
      return;
    }
    this.#choose(matches.find((each) => [each.id, fullName(each)].includes(text)) ?? matches[0]);
    find.value = "";
  }
}

function nearest(things, [x, y]) {
  let [found, least] = [null, REACH];
  for (const thing of things.filter((each) => each.pixel)) {
    const distance = Math.hypot(thing.pixel[0] - x, thing.pixel[1] - y);
    if (distance < least) [found, least] = [thing, distance];
  }
  return found;
}
