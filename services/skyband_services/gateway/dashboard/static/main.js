// The page: it joins the testbed's news and the user's choices into frames.

import { Refusal, Silence } from "./api.js";
import { Controls, complain } from "./controls.js";
import { showDifferences } from "./differences.js";
import { byId, say, setText } from "./dom.js";
import { setUpForm } from "./form.js";
import { loop } from "./loop.js";
import { FULL_SPEED_BATCH_S, TRENDS_MS, frameRestMs } from "./pace.js";
import { Pane } from "./pane.js";
import { Testbed } from "./testbed.js";
import { extentOf } from "./trends.js";
import { View } from "./view.js";

const redraw = loop(drawFrame, failed);
const view = new View(() => changed(true));
const testbed = new Testbed(() => changed(false));
const controls = new Controls(testbed, view);
let panes = [];
let trendsAt = -Infinity;
const cautions = new Map(); // of the runs that this page started, by their time of creation

setUpForm((run) => {
  cautions.set(run.created_at, run.cautions);
  testbed.note(run);
  testbed.currentId = run.id;
  view.set({ run: null, slot: null, replay: null, drone: null });
});

/** The connection is shown at once, since a frame may be waiting on it. */
function changed(byUser) {
  const { trouble } = testbed;
  say(byId("connection"), trouble && `${trouble} The page carries on by itself when it is back.`);
  document.body.classList.toggle("offline", Boolean(trouble));
  redraw(byUser);
}

async function drawFrame(byUser) {
  if (!testbed.runs) return 0;
  const runs = chosenRuns();
  arrangePanes(runs);
  const slot = chosenSlot(runs);
  const moving = view.replay || runs.some(isPlaying);
  const withTrends = panes.some((pane) => pane.isBlank) || performance.now() > trendsAt + TRENDS_MS || !moving || (byUser && !view.replay);
  controls.show(runs, slot);

  const began = performance.now();
  const loaded = await Promise.all(panes.map((pane, i) => pane.load(runs[i], slot, withTrends)));
  const fetched = performance.now();
  const hurried = (pane, i) => isPlaying(runs[i]) && !pane.scenario.realtime;
  const fullSpeed = !view.replay && panes.some(hurried);
  const flowing = Boolean(view.replay || (moving && view.slot === null && !fullSpeed));
  const extent = withTrends && extentOf(panes.map((pane) => pane.history));
  panes.forEach((pane, i) => pane.show(loaded[i], { extent, flowing, cautions: cautions.get(runs[i].created_at) }));
  showDifferences(panes);
  if (withTrends) trendsAt = fetched;
  if (view.replay) redraw();

  testbed.batchEvents(fullSpeed ? FULL_SPEED_BATCH_S : null);
  return frameRestMs(fetched - began, performance.now() - fetched, { fullSpeed, explained: Boolean(view.drone && moving) });
}

function failed(error) {
  if (error instanceof Refusal && error.status === 404) testbed.listRuns().catch(() => {});
  else if (error instanceof Refusal && error.status !== 503) complain(error.message);
  else if (!(error instanceof Refusal || error instanceof Silence)) reportError(error);
}

const isPlaying = (run) => run.state === "running" && run.id === testbed.currentId;

function chosenRuns() {
  for (const key of ["run", "beside"]) {
    if (view[key] !== null && !testbed.run(view[key])) {
      complain(`This testbed has no run ${view[key]}.`);
      view.set({ [key]: null, slot: null, replay: null });
    }
  }
  const first = testbed.run(view.run ?? testbed.currentId) ?? testbed.runs[0];
  return [...new Set([first, testbed.run(view.beside)])].filter(Boolean);
}

function chosenSlot(runs) {
  if (!runs.length) return 0;
  if (view.replay) {
    const slotMs = Math.min(1000 * (panes[0].scenario?.slot_s ?? 1), 1000);
    view.slot = view.replay.slot + Math.floor((performance.now() - view.replay.began) / slotMs);
    if (runs.every((run) => view.slot >= run.slots_recorded)) view.set({ slot: null, replay: null });
  }
  return view.slot ?? Math.max((runs.find(isPlaying) ?? runs[0]).slots_recorded - 1, 0);
}

function arrangePanes(runs) {
  const kept = runs.map((run) => panes.find((pane) => pane.isOf(run)) ?? new Pane(run, testbed, view, controls.goToSlot));
  if (kept.length !== panes.length || kept.some((pane, i) => pane !== panes[i])) {
    for (const pane of panes) if (!kept.includes(pane)) pane.close();
    byId("panes").replaceChildren(...kept.map((pane) => pane.root));
    panes = kept;
  }
  const empty = byId("empty");
  empty.hidden = runs.length > 0;
  setText(empty.querySelector("h2"), "There is no run yet");
  empty.querySelector("div").hidden = false;
}
