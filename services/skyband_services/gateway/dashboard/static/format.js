// Numbers and names as people read them.

const formats = new Map();

function format(value, options) {
  const key = JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat("en-US", options));
  return formats.get(key).format(value).replace("-", "−");
}

export function fixed(value, digits = 0) {
  return format(value, { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

/** Four significant digits, for a quantity that may be tiny or huge. Only zero reads as 0. */
export function figure(value) {
  const size = Math.abs(value);
  if (size && size < 1e-4) return value.toExponential(1).replaceAll("-", "−");
  return size >= 1000 ? fixed(value) : format(value, { maximumSignificantDigits: 4 });
}

/** Only none reads as 0.0, and only all as 100.0. */
export function percent(share) {
  const text = fixed(100 * share, 1);
  if (text === "0.0" && share > 0) return "<0.1";
  return text === "100.0" && share < 1 ? ">99.9" : text;
}

export const mhz = (hz) => figure(hz / 1e6);
export const count = (n, noun) => `${fixed(n)} ${noun}${n === 1 ? "" : "s"}`;
export const runTitle = (run) => (run.name ? `Run ${run.id} · ${run.name}` : `Run ${run.id}`);
