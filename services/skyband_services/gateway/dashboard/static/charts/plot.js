// Lines, stacked areas and stacked bars, in panels above one horizontal axis.

import { dashedLine, disc, line, ticks } from "../canvas.js";
import { GRID, INK, QUIET } from "../colours.js";
import { figure } from "../format.js";

const [LEFT, TOP, BOTTOM, BETWEEN] = [40, 6, 34, 14]; // pixels
const LINE_HEIGHT = 13;
const FEW = 20; // points, under which each gets a dot

/**
 * Draw a plot, and return each point's place in pixels from the left.
 *
 * `x` is {title, values, range, whole}, and `cursor` is a value of it to mark. Each of `panels`, from the
 * top, is {title: [lines], style: "line" | "area" | "bar", series: [{name, colour, y}], top, level: {y, label}}.
 * A null in `y` leaves a gap in a line. With no point, `nothing` is written instead.
 */
export function drawPlot(pen, [width, height], { x, panels, cursor, nothing = "" }) {
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", fillStyle: QUIET });
  if (!x.values.length) {
    pen.font = pen.font.replace("11px", "14px");
    pen.fillText(nothing, width / 2, height / 2);
    return [];
  }
  const left = LEFT + LINE_HEIGHT * Math.max(...panels.map(({ title }) => title.length));
  const [right, bottom] = [width - (panels.some(({ level }) => level) ? 34 : 14), height - BOTTOM];
  const across = scale(x.range, [left, right]);
  for (const value of ticks(x.range, Math.max((right - left) / (x.whole ? 35 : 70), 2), x.whole ? 1 : 0)) {
    pen.fillText(label(value), across(value), bottom + 11);
  }
  pen.fillText(x.title, (left + right) / 2, bottom + 26);

  const places = x.values.map(across);
  const each = (bottom - TOP + BETWEEN) / panels.length;
  panels.forEach((panel, k) => {
    const box = { left, right, top: TOP + k * each, bottom: TOP + (k + 1) * each - BETWEEN };
    drawPanel(pen, box, panel, places, across(1) - across(0));
  });
  if (cursor !== undefined) {
    Object.assign(pen, { strokeStyle: INK, lineWidth: 1 });
    dashedLine(pen, [crisp(across(cursor)), TOP], [crisp(across(cursor)), bottom], [2, 3]);
  }
  return places;
}

function drawPanel(pen, box, { title, style, series, top, level }, places, unit) {
  const heights = style === "line" ? series.map(({ y }) => y) : stacked(series);
  const most = top ?? (heights.flat().reduce((a, b) => Math.max(a, b), level?.y ?? 0) || 1);
  const up = scale([0, 1.05 * most], [box.bottom, box.top]);
  drawScale(pen, box, title, ticks([0, 1.05 * most], Math.max((box.bottom - box.top) / 28, 2)), up);
  let floor = places.map(() => box.bottom);
  series.forEach(({ colour }, k) => {
    const tops = heights[k].map((y) => (y === null ? null : up(y)));
    STYLES[style](pen, colour, places, tops, floor, unit);
    floor = tops;
  });
  if (!level) return;
  const y = crisp(up(level.y));
  Object.assign(pen, { strokeStyle: INK, fillStyle: INK, lineWidth: 1, textAlign: "left" });
  dashedLine(pen, [box.left, y], [box.right, y]);
  pen.fillText(level.label, box.right + 3, y);
}

function drawScale(pen, { left, right, top, bottom }, title, values, up) {
  Object.assign(pen, { fillStyle: QUIET, lineWidth: 1, textAlign: "right" });
  for (const value of values) {
    pen.strokeStyle = value ? GRID : "#b9c3cf";
    line(pen, [left, crisp(up(value))], [right, crisp(up(value))]);
    pen.fillText(label(value), left - 5, up(value));
  }
  pen.save();
  pen.translate(0, (top + bottom) / 2);
  pen.rotate(-Math.PI / 2);
  pen.textAlign = "center";
  title.forEach((words, i) => pen.fillText(words, 0, LINE_HEIGHT * (i + 0.5)));
  pen.restore();
}

const STYLES = {
  line(pen, colour, xs, ys) {
    // Only a line of one pixel takes the browser's quick way, which a long one needs.
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: xs.length > 150 ? 1 : 1.5, lineJoin: "round" });
    const known = (i) => typeof ys[i] === "number";
    pen.beginPath();
    ys.forEach((y, i) => known(i) && pen[known(i - 1) ? "lineTo" : "moveTo"](xs[i], y));
    pen.stroke();
    ys.forEach((y, i) => known(i) && (ys.length < FEW || !(known(i - 1) || known(i + 1))) && disc(pen, xs[i], y, 2.2));
  },
  area(pen, colour, xs, ys, floor) {
    pen.fillStyle = `${colour}b0`;
    pen.beginPath();
    ys.forEach((y, i) => pen.lineTo(xs[i], y));
    for (let i = xs.length - 1; i >= 0; i--) pen.lineTo(xs[i], floor[i]);
    pen.fill();
    STYLES.line(pen, colour, xs, ys);
  },
  bar(pen, colour, xs, ys, floor, unit) {
    pen.fillStyle = colour;
    ys.forEach((y, i) => pen.fillRect(xs[i] - 0.35 * unit, y, 0.7 * unit, floor[i] - y));
  },
};

function stacked(series) {
  let sums = [];
  return series.map(({ y }) => (sums = y.map((value, i) => value + (sums[i] ?? 0))));
}

const scale = ([low, high], [from, to]) => (value) => from + ((value - low) / (high - low)) * (to - from);
const crisp = (pixels) => Math.floor(pixels) + 0.5;

function label(value) {
  const [size, prefix] = [[1e9, "G"], [1e6, "M"], [1e3, "k"]].find(([each]) => value >= 10 * each) ?? [1, ""];
  return figure(value / size) + prefix;
}
