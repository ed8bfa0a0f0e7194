// The settings in which two runs differ.

import { byId, element } from "./dom.js";

const MOST = 8;
let shown = [];

export function showDifferences(panes) {
  const [left, right] = panes.map((pane) => pane.scenario);
  const line = byId("differences");
  line.hidden = !right;
  if (!right || (left === shown[0] && right === shown[1])) return;
  shown = [left, right];
  const found = [...differences({ ...left, name: "" }, { ...right, name: "" }, [])];
  const chip = ([key, values]) => element("span", {}, `${key} `, element("b", {}, values));
  line.replaceChildren(
    found.length ? "The scenarios differ in" : "The two runs have the same settings.",
    ...found.slice(0, MOST).map(chip),
    found.length > MOST ? `and ${found.length - MOST} more` : "",
  );
}

function* differences(left, right, path) {
  if (isSection(left) && isSection(right)) {
    for (const key of new Set([...Object.keys(left), ...Object.keys(right)])) {
      yield* differences(left[key], right[key], [...path, key]);
    }
  } else if (JSON.stringify(left) !== JSON.stringify(right)) {
    yield [path.join("."), `${brief(left)} | ${brief(right)}`];
  }
}

const isSection = (value) => value !== null && typeof value === "object" && !Array.isArray(value);

function brief(value) {
  const text = typeof value === "string" ? value : (JSON.stringify(value) ?? "not set");
  return text.length > 30 ? `${text.slice(0, 29)}…` : text;
}
