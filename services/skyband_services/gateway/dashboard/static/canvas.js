// What the airspace and the charts share. They draw on 2D canvases, since without a graphics card
// WebGL would take the cores that the slots run on.

let family = "";

/** A pen that counts in CSS pixels, on a white canvas of that size. */
export function blankPen(canvas, width, height) {
  const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const pen = canvas.getContext("2d", { alpha: false });
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, width + 1, height + 1); // its size in pixels is rounded
  family ||= getComputedStyle(document.body).fontFamily;
  pen.font = `11px ${family}`;
  return pen;
}

export function line(pen, [x0, y0], [x1, y1]) {
  pen.beginPath();
  pen.moveTo(x0, y0);
  pen.lineTo(x1, y1);
  pen.stroke();
}

export function dashedLine(pen, from, to, dashes = [5, 4]) {
  pen.setLineDash(dashes);
  line(pen, from, to);
  pen.setLineDash([]);
}

export function disc(pen, x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

/** Round values in a span, about `wanted` steps apart, and no closer than `finest`. */
export function ticks([low, high], wanted, finest = 0) {
  const rough = Math.max((high - low) / wanted, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= 0.7 * rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step || 0);
}
