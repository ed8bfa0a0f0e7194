// What all of Plotly's charts on the page share.

import { GRID, INK, QUIET } from "./colours.js";

const CONFIG = { displayModeBar: false, showTips: false };

const resizer = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    const { width, height } = contentRect;
    const changed = Math.abs(width - target.layout.width) + Math.abs(height - target.layout.height) > 2;
    if (width && height && changed) Plotly.relayout(target, { width, height });
  }
});

export function axis(title, more = {}) {
  return {
    title: { text: title, standoff: 6, font: { size: 12 } },
    fixedrange: true, // so that a finger on a chart still scrolls the page
    gridcolor: GRID,
    zerolinecolor: "#b9c3cf",
    exponentformat: "SI",
    ...more,
  };
}

/** Plotly reads markup in a trace's name. Only operators' names get there, and hold none. */
export function plot(target, traces, layout) {
  const family = getComputedStyle(document.body).fontFamily;
  Plotly.react(target, traces, {
    width: target.clientWidth,
    height: target.clientHeight,
    font: { family, size: 11, color: QUIET },
    margin: { l: 52, r: 8, t: 22, b: 36, autoexpand: false },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", font: { size: 12, color: INK }, traceorder: "normal", itemclick: false, itemdoubleclick: false, bgcolor: "#fff0" },
    hovermode: "x unified",
    dragmode: false,
    ...layout,
  }, CONFIG);
  resizer.observe(target);
}

export function release(root) {
  for (const target of root.querySelectorAll(".js-plotly-plot")) {
    resizer.unobserve(target);
    Plotly.purge(target);
  }
}
