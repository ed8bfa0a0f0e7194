// The bar that chooses runs, steers one, and moves through its slots.

import { post } from "./api.js";
import { byId, setOptions, setText } from "./dom.js";
import { runTitle } from "./format.js";

export function complain(message) {
  setText(byId("refusal").firstChild, message);
  byId("refusal").hidden = !message;
}

export class Controls {
  #run = null;
  #slot = 0;

  constructor(testbed, view) {
    Object.assign(this, { testbed, view });
    const id = (select) => Number(select.value) || null;
    const newest = { slot: null, replay: null };
    byId("refusal").querySelector("button").onclick = () => complain("");
    byId("run").onchange = ({ target }) => view.set({ run: id(target), drone: null, ...newest });
    byId("beside").onchange = ({ target }) => view.set({ beside: id(target) });
    byId("pause").onclick = () => this.#steer(this.#run.state === "running" ? "pause" : "resume");
    byId("step").onclick = () => this.#steer("step");
    byId("stop").onclick = () => {
      if (confirm(`End run ${this.#run.id} for good? Its slots are kept.`)) this.#steer("stop");
    };
    byId("slot").oninput = ({ target }) => this.goToSlot(target.valueAsNumber);
    byId("newest").onclick = () =>
      view.set({ ...newest, run: view.run === testbed.currentId ? null : view.run });
    byId("replay").onclick = () => {
      const slot = this.#slot < Number(byId("slot").max) ? (view.slot ?? 0) : 0;
      const replay = { slot, began: performance.now() };
      view.set(view.replay ? { replay: null } : { run: this.#run.id, slot, replay });
    };
  }

  /** The run is named too, or the slot would be of whichever run someone starts next. */
  goToSlot = (slot) => this.view.set({ run: this.#run.id, slot, replay: null });

  show(runs, slot) {
    const { testbed, view } = this;
    const [run] = runs;
    [this.#run, this.#slot] = [run, slot];
    byId("controls").hidden = !run;
    if (!run) return;

    const listed = testbed.runs.map((each) => [`${each.id}`, runTitle(each)]);
    const others = listed.filter(([id]) => id !== `${run.id}`);
    setOptions(byId("run"), [["", "The current run"], ...listed], `${view.run ?? ""}`);
    const alone = ["", runs[1] ? "No comparison" : "Compare with…"];
    setOptions(byId("beside"), [alone, ...others], `${runs[1]?.id ?? ""}`);
    byId("beside").disabled = !others.length;

    const ended = !["running", "paused"].includes(run.state);
    for (const button of byId("steering").children) button.disabled = ended;
    setText(byId("pause"), run.state === "paused" ? "Resume" : "Pause");

    const last = Math.max(...runs.map((each) => each.slots_recorded - 1), 0);
    Object.assign(byId("slot"), { max: last, value: slot });
    byId("slot").disabled = byId("replay").disabled = !last;
    byId("replay").ariaPressed = Boolean(view.replay);
    byId("newest").ariaPressed = view.slot === null;
  }

  async #steer(action) {
    const { id } = this.#run;
    complain("");
    if (action === "step" || action === "resume") this.view.set({ slot: null, replay: null });
    try {
      await post(`runs/${id}/${action}`);
      await this.testbed.listRuns();
      this.view.changed();
    } catch (error) {
      complain(`Run ${id} did not ${action}: ${error.message}.`);
    }
  }
}
