// One run at one slot. All that a frame needs is fetched first, so its cards agree on the slot.

import { Airspace } from "./airspace/airspace.js";
import { get } from "./api.js";
import { showAuction } from "./auction.js";
import { Chart } from "./charts/chart.js";
import { CoverageMap } from "./coverage.js";
import { byId, partsOf, say, setText } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { loadDrone, showDrone } from "./drone.js";
import { count, figure, fixed, runTitle } from "./format.js";
import { History } from "./history.js";
import { showOperators } from "./operators.js";
import { showTiles } from "./tiles.js";
import { Trends } from "./trends.js";

const SCENARIO_MS = 5000;
const SUMMARY_MS = 5000;

export class Pane {
  scenario = null;
  #scenarioAt = null;
  #summary = { slots: 0, cautions: [] };
  #summaryAt = -Infinity;
  #fetched = {};
  #shown = null;

  constructor(run, testbed, view, goToSlot) {
    Object.assign(this, { run, testbed, view });
    this.root = byId("pane").content.firstElementChild.cloneNode(true);
    this.root.classList.add("blank");
    this.root.ariaLabel = `Run ${run.id}`;
    this.parts = partsOf(this.root);
    this.history = new History(run.id);
    this.airspace = new Airspace(this.parts, view, run);
    this.rounds = new Chart(this.parts.rounds);
    this.trends = new Trends(this.parts, goToSlot);
    this.coverage = new CoverageMap(this.parts, run);
    offerDownloads(this.parts.downloads, run.id);
  }

  /** A testbed with a new store gives out the same ids again. */
  isOf(run) {
    return run.id === this.run.id && run.created_at === this.run.created_at;
  }

  get isBlank() {
    return !this.#shown;
  }

  close() {
    for (const card of [this.airspace, this.rounds, this.trends]) card.close();
  }

  async load(run, wanted, withTrends) {
    run = { ...run };
    const slot = Math.min(wanted, run.slots_recorded - 1);
    await this.#loadScenario(run);
    if (slot < 0) return { run };

    const { drone } = this.view;
    const [frame] = await Promise.all([
      this.#once("frame", slot, () => get(`runs/${run.id}/slots/${slot}/frame`)),
      withTrends && this.history.extendTo(run.slots_recorded, (each) => this.testbed.totalsOf(run.id, each)),
      this.#loadSummary(run),
    ]);
    const account = await this.#once("drone", [slot, drone], () => loadDrone(run.id, frame, drone));
    return { run, frame, drone, account, short: slot < wanted };
  }

  /** The charts over time are drawn only if there is an `extent`. Things glide only if the slots are `flowing`. */
  show({ run, frame, drone, account, short }, { extent, flowing, cautions = [] }) {
    const { parts, testbed, scenario } = this;
    const current = run.id === testbed.currentId && ["running", "paused"].includes(run.state);
    const away = testbed.seats.filter((seat) => current && !seat.connected).map((seat) => seat.name);
    this.root.classList.toggle("blank", !frame);
    const behind = short && this.view.beside !== null ? ["This run is shorter, so its last slot is shown."] : [];
    const warnings = [...this.#summary.cautions, ...cautions].map((text) => `Warning: ${text}.`);
    this.#showHeading(run, frame, away, [...behind, ...warnings]);
    showOperators(parts, run, frame, away);
    if (!frame) return;

    showDrone(parts, drone, account, frame.slot);
    this.airspace.show(frame, scenario, this.history.rows, flowing);
    this.coverage.show(frame);
    if (frame !== this.#shown) {
      showTiles(parts.tiles, frame, scenario);
      showAuction(parts, this.rounds, frame);
    }
    if (extent) this.trends.show(this.history, this.#summary, frame, scenario, extent);
    this.#shown = frame;
    this.root.dataset.slot = frame.slot;
  }

  /** Live changes add to a scenario, which a comparison must show. */
  async #loadScenario(run) {
    const at = this.#scenarioAt;
    const mayDiffer = at && this.view.beside !== null && at.slots !== run.slots_recorded;
    if (at && !(mayDiffer && (run.state !== "running" || performance.now() > at.ms + SCENARIO_MS))) return;
    this.scenario = await get(`runs/${run.id}/scenario`);
    if (!at && this.scenario.wifi?.access_points) this.airspace.accessPoints = (await get(`runs/${run.id}/access-points`)).position_m;
    this.#scenarioAt = { slots: run.slots_recorded, ms: performance.now() };
  }

  /** Its warnings and means are of the whole run, whichever slot is shown. */
  async #loadSummary(run) {
    const fresh = run.state === "running" && performance.now() < this.#summaryAt + SUMMARY_MS;
    if (fresh || this.#summary.slots >= run.slots_recorded) return;
    this.#summary = await get(`runs/${run.id}/summary`);
    this.#summaryAt = performance.now();
  }

  /** Keep the last answer of each kind, since most changes of view need nothing new. */
  async #once(kind, subject, fetch) {
    const key = JSON.stringify(subject);
    if (this.#fetched[kind]?.key !== key) this.#fetched[kind] = { key, value: await fetch() };
    return this.#fetched[kind].value;
  }

  #showHeading(run, frame, away, remarks) {
    const { title, state, clock, notice } = this.parts;
    setText(title, runTitle(run));
    setText(state, run.state);
    state.className = `pill ${run.state}`;
    const at = frame ? `Slot ${fixed(frame.slot)} at ${figure(frame.time_s)} s · ` : "";
    setText(clock, `${at}${fixed(run.slots_recorded)} of ${count(run.slots, "slot")} played`);
    const why = run.reason ? `${run.state}: ${run.reason}` : frame ? "" : whyNoSlot(run, away);
    say(notice, [why, ...remarks].filter(Boolean).join(" · "));
  }
}

function whyNoSlot(run, away) {
  if (run.state === "paused") return "No slot has been played yet. Press Step or Resume.";
  if (run.state !== "running") return "This run ended before its first slot.";
  return away.length ? `Waiting for ${away.join(", ")} to connect.` : "Waiting for the first slot.";
}
