// How often the page draws. It often shares a machine with the testbed, whose slots come first.

const FRAME_MS = 200;
const EXPLAINED_FRAME_MS = 1000; // each explanation has the oracle compute a channel again
const FULL_SPEED_FRAME_MS = 1500; // such a run leaves no time idle, so every frame is at its cost
const LIVE_REST = 10; // times the drawing's time, while slots are being played
const LONGEST_REST_MS = 2000;
const TRENDS_EVERY = 5; // frames

export class Pace {
  #drawsMs = [];
  #frames = 0;

  trendsAreDue() {
    return this.#frames % TRENDS_EVERY === 0;
  }

  restMs(fetchMs, drawMs, { live, fullSpeed, explained }) {
    // A mean over one frame with trends and those without, so that the drones do not stutter.
    // The very first frame is left out, since it also starts Plotly.
    if (this.#frames++) this.#drawsMs = [...this.#drawsMs, drawMs].slice(-TRENDS_EVERY);
    const usualMs = this.#drawsMs.reduce((sum, ms) => sum + ms, 0) / TRENDS_EVERY;
    const periodMs = fullSpeed ? FULL_SPEED_FRAME_MS : explained ? EXPLAINED_FRAME_MS : FRAME_MS;
    return Math.max(periodMs - fetchMs - drawMs, Math.min((live ? LIVE_REST : 1) * usualMs, LONGEST_REST_MS));
  }
}
