// Each operator's part in one slot.

import { operatorColour } from "./colours.js";
import { element, patch, swatch } from "./dom.js";
import { figure, fixed, mhz, percent } from "./format.js";
import { countAsking } from "./users.js";

/** `away` names those that are not connected now, whatever they did in this slot. */
export function showOperators({ operators: body, balance: heading }, run, frame, away) {
  heading.hidden = !frame?.operators.some((each) => each.balance !== null);
  const rows = run.operators.flatMap((name, i) => {
    const own = frame?.operators.find((each) => each.name === name);
    const gone = away.includes(name);
    const status = own?.status ?? (gone ? "absent" : "waiting");
    const figures = own
      ? [countAsking([own]) ? percent(own.totals.satisfaction) : "–", mhz(own.awarded_hz), figure(own.payment), own.answer_s ? fixed(1000 * own.answer_s, 1) : "–"]
      : ["–", "–", "–", "–"];
    if (!heading.hidden) figures.splice(3, 0, own.balance === null ? "no limit" : figure(own.balance));
    const row = element("tr", {},
      element("th", { scope: "row" }, swatch(operatorColour(i)), name, " ", element("small", {}, own?.implementation ?? "")),
      element("td", {}, element("span", { class: `pill ${status}` }, status)),
      ...figures.map((text) => element("td", {}, text)));
    const reason = own?.reason ?? (gone ? "it is not connected now" : "");
    return reason ? [row, element("tr", { class: "reason" }, element("td", { colspan: 2 + figures.length }, reason))] : [row];
  });
  patch(body, ...rows);
}
