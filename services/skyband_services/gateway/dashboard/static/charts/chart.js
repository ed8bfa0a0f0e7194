// A chart in the page: it keeps its picture at its size, and reads out the point under the pointer.

import { blankPen } from "../canvas.js";
import { element, patch, swatch } from "../dom.js";
import { figure } from "../format.js";
import { drawPlot } from "./plot.js";

const KEYS = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

export class Chart {
  #plot = null;
  #size = [0, 0];
  #places = []; // of the points, in pixels from the left
  #pointer = null; // the same of the pointer, or of the point that the keys have reached

  /** `choose(i)` is called for a click on the i-th point, or Enter. */
  constructor(root, choose = null) {
    this.canvas = element("canvas");
    this.rule = element("span", { class: "rule", hidden: "" });
    this.tip = element("span", { class: "tip", hidden: "" });
    root.append(this.canvas, this.rule, this.tip);
    root.tabIndex = 0;
    root.classList.add("chart");
    root.classList.toggle("clickable", Boolean(choose));
    this.resizer = new ResizeObserver(([{ contentRect }]) => {
      this.#size = [contentRect.width, contentRect.height];
      this.#paint();
    });
    this.resizer.observe(root);

    const chooseNearest = () => this.#nearest() >= 0 && choose?.(this.#nearest());
    root.onpointermove = root.onpointerdown = ({ offsetX }) => this.#point(offsetX);
    root.onblur = () => this.#point(null);
    root.onpointerleave = ({ pointerType }) => pointerType === "touch" || this.#point(null);
    root.onclick = chooseNearest;
    root.onkeydown = (event) => {
      if (event.key === "Enter") chooseNearest();
      if (!(event.key in KEYS) || event.altKey || event.metaKey) return;
      event.preventDefault();
      const i = Math.min(Math.max(this.#nearest() + KEYS[event.key], 0), this.#places.length - 1);
      this.#point(this.#places[i] ?? null);
    };
  }

  close() {
    this.resizer.disconnect();
  }

  /** `plot` is as `drawPlot` takes it, with `heading(i)` to name the i-th point. */
  show(plot) {
    this.#plot = plot;
    this.#paint();
  }

  #paint() {
    if (!this.#plot || !this.#size[0]) return;
    this.#places = drawPlot(blankPen(this.canvas, ...this.#size), this.#size, this.#plot);
    this.#point(this.#pointer);
  }

  #nearest() {
    if (this.#pointer === null || !this.#places.length) return -1;
    const off = (i) => Math.abs(this.#places[i] - this.#pointer);
    return this.#places.reduce((best, _, i) => (off(i) < off(best) ? i : best), 0);
  }

  #point(pixel) {
    this.#pointer = pixel;
    const { rule, tip } = this;
    const i = this.#nearest();
    rule.hidden = tip.hidden = i < 0;
    if (i < 0) return;
    const rows = this.#plot.panels.flatMap((panel) => panel.series).map(({ name, colour, y }) =>
      element("div", {}, swatch(colour), `${name}: ${y[i] === null ? "–" : figure(y[i])}`));
    patch(tip, element("b", {}, this.#plot.heading(i)), ...rows);
    const x = this.#places[i];
    rule.style.left = `${x}px`;
    tip.style.left = `${Math.max(x > this.#size[0] / 2 ? x - tip.offsetWidth - 8 : x + 8, 0)}px`;
  }
}
