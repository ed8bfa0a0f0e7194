// The ground, the two far walls, and their scales in metres.

import { ticks } from "../canvas.js";
import { QUIET } from "../colours.js";
import { figure } from "../format.js";

const TITLES = ["East (m)", "North (m)", "Height (m)"];

export function drawAxes(pen, project, bounds, above) {
  const [xs, ys, zs] = bounds;
  const depth = (x, y) => project([x, y, 0])[2];
  const [nearX, farX] = depth(xs[0], 0) <= depth(xs[1], 0) ? xs : [xs[1], xs[0]];
  const [nearY, farY] = depth(0, ys[0]) <= depth(0, ys[1]) ? ys : [ys[1], ys[0]];
  const put = (at, k, value) => at.with(k, value);
  const far = [farX, farY, zs[0]];
  const marks = bounds.map((span, k) => {
    const [from, to] = span.map((end) => project(put(far, k, end)));
    return ticks(span, Math.max(Math.hypot(to[0] - from[0], to[1] - from[1]) / (k === 2 ? 40 : 65), 3.5));
  });
  const trace = (points) => points.forEach((at, i) => pen[i ? "lineTo" : "moveTo"](...project(at).slice(0, 2)));

  function plane(j, k, fill) {
    const at = (a, b) => put(put(far, j, a), k, b);
    const [[a0, a1], [b0, b1]] = [bounds[j], bounds[k]];
    pen.beginPath();
    trace([at(a0, b0), at(a1, b0), at(a1, b1), at(a0, b1), at(a0, b0)]);
    pen.fillStyle = fill;
    pen.fill();
    for (const a of marks[j]) trace([at(a, b0), at(a, b1)]);
    for (const b of marks[k]) trace([at(a0, b), at(a1, b)]);
    pen.stroke();
  }

  /** Label axis `k` along the edge through `edge`, on the side that `away` points to. */
  function scale(k, edge, away) {
    const [from, to] = bounds[k].map((end) => project(put(edge, k, end)));
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    let [nx, ny] = [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
    if (nx * away[0] + ny * away[1] < 0) [nx, ny] = [-nx, -ny];
    const reach = 10 + 12 * Math.abs(nx);
    for (const value of marks[k]) {
      const [x, y] = project(put(edge, k, value));
      const atCorner = !above && Math.min(...[from, to].map((end) => Math.hypot(x - end[0], y - end[1]))) < 14;
      if (k === 2 || !atCorner) pen.fillText(figure(value), x + nx * reach, y + ny * reach);
    }
    const out = 24 + 22 * Math.abs(nx);
    pen.save();
    pen.translate((from[0] + to[0]) / 2 + nx * out, (from[1] + to[1]) / 2 + ny * out);
    pen.rotate(Math.abs(nx) > 0.999 ? -Math.PI / 2 : Math.atan(-nx / ny));
    pen.fillText(TITLES[k], 0, 0);
    pen.restore();
  }

  Object.assign(pen, { lineWidth: 1, strokeStyle: "#d5dde7", textAlign: "center", textBaseline: "middle" });
  if (!above) for (const j of [0, 1]) plane(j, 2, j ? "#f3f8fd" : "#f8fbfe");
  plane(0, 1, above ? "#f6f9fc" : "#ebf0f5");
  pen.fillStyle = QUIET;
  const near = [nearX, nearY, zs[0]];
  const outward = (k) => project(near).map((pixels, i) => pixels - project(put(near, k, far[k]))[i]);
  scale(0, near, outward(1));
  scale(1, near, outward(0));
  const sides = [put(near, 0, farX), put(near, 1, farY)].sort((a, b) => project(a)[0] - project(b)[0]);
  if (!above) scale(2, sides[0], [-1, 0]);
}
