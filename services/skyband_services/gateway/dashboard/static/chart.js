// What all of Plotly's charts on the page share.

import { GRID, QUIET } from "./colours.js";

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
    ticklabelstandoff: 3,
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
    margin: { l: 52, r: 8, t: 6, b: 34, autoexpand: false },
    showlegend: false,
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
