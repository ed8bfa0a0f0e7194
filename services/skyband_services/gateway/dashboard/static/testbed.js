// What the gateway says of the testbed, kept fresh by its events and a slow poll.

import { Refusal, address, get } from "./api.js";

const POLL_MS = 2000;
const RUNS_EVERY = 5; // polls
const PATIENCE_MS = 8000;
const KEPT_TOTALS = 200;
const LOST = "The connection to the gateway is lost.";

export class Testbed {
  runs = null; // newest first; null until the gateway has listed them
  currentId = null;
  seats = []; // as in /v1/operators
  #totals = new Map(); // of the newest slots, by run and slot
  #batchS = null;
  #troubles = { stream: "", poll: "" };
  #stream = null;
  #heard = 0; // how many times a run has been noted
  #stale = true;

  constructor(changed) {
    this.changed = changed;
    // A browser has six connections to a host, so a hidden tab gives its stream back.
    document.addEventListener("visibilitychange", () => this.#listen());
    this.#listen();
    this.#poll();
  }

  get trouble() {
    return this.#troubles.stream || this.#troubles.poll;
  }

  run(id) {
    return this.runs?.find((run) => run.id === id);
  }

  /** A slot's totals, if they came as an event lately. */
  totalsOf(id, slot) {
    return this.#totals.get(`${id} ${slot}`);
  }

  /** Let events wait so many seconds to come together, which costs the testbed less. Null is at once. */
  batchEvents(seconds) {
    if (seconds === this.#batchS) return;
    this.#batchS = seconds;
    this.#listen();
  }

  /** Take in a run from an event or a reply, which may arrive in either order. */
  note(run) {
    this.#heard += 1;
    if (!this.runs) return;
    const others = this.runs.filter((each) => each.id !== run.id);
    this.runs = [this.#merged(run), ...others].sort((a, b) => b.id - a.id);
    this.changed();
  }

  async listRuns() {
    const heard = this.#heard;
    const { runs } = await get("runs", { limit: 1000 }, PATIENCE_MS);
    if (heard !== this.#heard) return this.listRuns(); // it may be older than that news
    this.runs = runs.map((run) => this.#merged(run));
    this.#stale = false;
    this.changed();
  }

  #merged(run) {
    const known = this.run(run.id);
    const seen = known?.created_at === run.created_at ? known.slots_recorded : 0;
    return { ...run, slots_recorded: Math.max(run.slots_recorded, seen) };
  }

  #listen() {
    this.#stream?.close();
    if (document.hidden) return;
    const stream = (this.#stream = new EventSource(address("events", this.#batchS ? { batch_s: this.#batchS } : {})));
    const on = (name, handle) =>
      stream.addEventListener(name, (event) => {
        handle(event.data && JSON.parse(event.data));
        this.changed();
      });
    on("run", (run) => {
      this.#troubles = { stream: "", poll: "" };
      this.currentId = run?.id ?? null;
      this.#totals.clear();
      if (run) this.note(run);
      this.listRuns().catch(() => (this.#stale = true));
    });
    on("slot", (totals) => {
      const run = this.run(totals.run);
      if (run) run.slots_recorded = Math.max(run.slots_recorded, totals.slot + 1);
      this.#totals.set(`${totals.run} ${totals.slot}`, totals);
      if (this.#totals.size > KEPT_TOTALS) this.#totals.delete(this.#totals.keys().next().value);
    });
    on("unavailable", () => (this.#troubles.stream = "The oracle does not answer."));
    on("error", () => (this.#troubles.stream = LOST));
  }

  /** Seats have no event, and a stream that has frozen raises no error. */
  async #poll() {
    for (let turn = 1; ; turn++) {
      if (!document.hidden) {
        if (this.#stream?.readyState === EventSource.CLOSED) this.#listen();
        const before = JSON.stringify([this.seats, this.trouble]);
        try {
          if (turn % RUNS_EVERY === 0 || (this.#stale && turn > 1)) await this.listRuns();
          const { operators } = await get("operators", {}, PATIENCE_MS);
          this.seats = operators.map(({ name, connected }) => ({ name, connected }));
          if (this.#troubles.poll === LOST) this.#listen();
          this.#troubles.poll = "";
        } catch (error) {
          const { message } = error;
          const sentence = `${message[0].toUpperCase()}${message.slice(1)}.`;
          this.#troubles.poll = error instanceof Refusal ? sentence : LOST;
        }
        if (before !== JSON.stringify([this.seats, this.trouble])) this.changed();
      }
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}
