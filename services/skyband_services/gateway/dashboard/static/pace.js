// How often the page draws. It often shares a machine with the testbed, whose slots come first.

const FRAME_MS = 200;
const EXPLAINED_FRAME_MS = 1000; // each explanation has the oracle compute a channel again
const LIVE_REST = 12; // times the drawing's time, while slots are being played
const LONGEST_REST_MS = 2000;
const TRENDS_EVERY = 5; // frames

export class Pace {
  #drawsMs = [];
  #frames = 0;

  trendsAreDue() {
    return this.#frames % TRENDS_EVERY === 0;
  }

  restMs(fetchMs, drawMs, { live, explained }) {
    this.#frames += 1;
    this.#drawsMs = [...this.#drawsMs, drawMs].slice(-TRENDS_EVERY);
    // The median, so that the frames with trends do not make the drones stutter.
    const usualMs = this.#drawsMs.toSorted((a, b) => a - b)[(this.#drawsMs.length - 1) >> 1];
    const periodMs = explained ? EXPLAINED_FRAME_MS : FRAME_MS;
    return Math.max(periodMs - fetchMs - drawMs, Math.min((live ? LIVE_REST : 1) * usualMs, LONGEST_REST_MS));
  }
}
