// One run at one slot. All that a frame needs is fetched first, so its cards agree on the slot.

import { Airspace } from "./airspace/airspace.js";
import { get } from "./api.js";
import { showAuction } from "./auction.js";
import { release } from "./chart.js";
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
const WARNINGS_MS = 5000;

export class Pane {
  scenario = null;
  #scenarioAt = null;
  #warnings = { texts: [], slots: 0, ms: -Infinity };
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
    this.trends = new Trends(this.parts, goToSlot);
    this.coverage = new CoverageMap(this.parts, run);
    offerDownloads(this.parts.downloads, run.id);
  }

  /** A testbed with a new store gives out the same ids again. */
  isOf(run) {
    return run.id === this.run.id && run.created_at === this.run.created_at;
  }

  close() {
    this.airspace.close();
    release(this.root);
  }

  async load(run, wanted, withTrends) {
    run = { ...run };
    const slot = Math.min(wanted, run.slots_recorded - 1);
    const totalsNow = this.testbed.newestTotals;
    await this.#loadScenario(run);
    if (slot < 0) return { run };

    const { drone } = this.view;
    withTrends ||= !this.#shown;
    const [result, totals] = await Promise.all([
      this.#once("result", slot, () => get(`runs/${run.id}/slots/${slot}`)),
      this.#once("totals", slot, () =>
        totalsNow?.run === run.id && totalsNow.slot === slot ? totalsNow : this.history.totalsOf(slot),
      ),
      withTrends && this.history.extendTo(run.slots_recorded),
      this.#loadWarnings(run),
    ]);
    const account = await this.#once("drone", [slot, drone], () => loadDrone(run.id, result, drone));
    return { run, result, totals, drone, account, withTrends, short: slot < wanted };
  }

  show({ run, result, totals, drone, account, withTrends, short }, extent, cautions = []) {
    const { parts, testbed, scenario } = this;
    const current = run.id === testbed.currentId && ["running", "paused"].includes(run.state);
    const away = testbed.seats.filter((seat) => current && !seat.connected).map((seat) => seat.name);
    this.root.classList.toggle("blank", !result);
    const behind = short && this.view.beside !== null ? ["This run is shorter, so its last slot is shown."] : [];
    const warnings = [...this.#warnings.texts, ...cautions].map((text) => `Warning: ${text}.`);
    this.#showHeading(run, result, away, [...behind, ...warnings]);
    showOperators(parts, run, result, totals, away);
    if (!result) return;

    showDrone(parts, drone, account, result.slot);
    this.airspace.show(result, scenario, this.history.rows);
    this.coverage.show(result);
    if (result !== this.#shown) {
      showTiles(parts.tiles, result, scenario);
      showAuction(parts, result);
    }
    if (withTrends) this.trends.show(this.history, result, scenario, extent);
    this.#shown = result;
    this.root.dataset.slot = result.slot;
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

  /** They are of the whole run, whichever slot is shown. */
  async #loadWarnings(run) {
    const { slots, ms } = this.#warnings;
    if (slots === run.slots_recorded || (run.state === "running" && performance.now() < ms + WARNINGS_MS)) return;
    const { cautions } = await get(`runs/${run.id}/summary`);
    this.#warnings = { texts: cautions, slots: run.slots_recorded, ms: performance.now() };
  }

  /** Keep the last answer of each kind, since most changes of view need nothing new. */
  async #once(kind, subject, fetch) {
    const key = JSON.stringify(subject);
    if (this.#fetched[kind]?.key !== key) this.#fetched[kind] = { key, value: await fetch() };
    return this.#fetched[kind].value;
  }

  #showHeading(run, result, away, remarks) {
    const { title, state, clock, notice } = this.parts;
    setText(title, runTitle(run));
    setText(state, run.state);
    state.className = `pill ${run.state}`;
    const at = result ? `Slot ${fixed(result.slot)} at ${figure(result.time_s)} s · ` : "";
    setText(clock, `${at}${fixed(run.slots_recorded)} of ${count(run.slots, "slot")} played`);
    const why = run.reason ? `${run.state}: ${run.reason}` : result ? "" : whyNoSlot(run, away);
    say(notice, [why, ...remarks].filter(Boolean).join(" · "));
  }
}

function whyNoSlot(run, away) {
  if (run.state === "paused") return "No slot has been played yet. Press Step or Resume.";
  if (run.state !== "running") return "This run ended before its first slot.";
  return away.length ? `Waiting for ${away.join(", ")} to connect.` : "Waiting for the first slot.";
}
