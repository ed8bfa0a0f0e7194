// Where things are drawn between one shown slot and the next. Only places are interpolated, and only
// for the picture: `at` and every figure stay those of the recorded slot.

const LONGEST_GAP_S = 3; // of simulated time, beyond which a straight line says nothing of the way flown
const LONGEST_MS = 1500;
const LINGER_S = 0.6; // how long a handover stays in sight while the run plays
const stillness = matchMedia("(prefers-reduced-motion: reduce)");

export class Glide {
  #scene = null;
  #began = 0;
  #ms = 0;
  #usualMs = 0; // from one slot that is shown to the next
  #fromSlot = 0;

  /**
   * Take the next scene, and set each thing's `from`, and each drone's `handoverGlow` from 0 to 1.
   * Unless the run is `flowing`, as it is not when paused or at full speed, things jump.
   */
  follow(scene, flowing, now) {
    const before = this.#scene;
    const gapS = before ? scene.timeS - before.timeS : 0;
    const near = gapS > 0 && (gapS <= LONGEST_GAP_S || scene.slot === before.slot + 1);
    const same = flowing && before?.slot === scene.slot;
    const glides = flowing && near && !stillness.matches;
    const reached = this.place(now);
    const known = new Map(glides || same ? before.things.map((each) => [each.key, each]) : []);
    for (const thing of scene.things) {
      const old = known.get(thing.key);
      const leapt = old && Math.hypot(...thing.at.map((m, k) => m - old.at[k])) > thing.leapM;
      thing.from = !old || leapt ? thing.at : same ? old.from : old.shown;
      // A change of station also gives away a handover in a slot that was skipped.
      const changed = old?.licensed && thing.licensed && old.licensed.id !== thing.licensed.id;
      thing.handoverGlow = thing.handedOver || changed ? 1 : Math.max((old?.handoverGlow ?? 0) - gapS / LINGER_S, 0);
    }
    this.#scene = scene;
    if (same) return;
    // A little longer than the usual wait, so that things do not halt just before the next slot comes.
    const waitedMs = Math.min(now - this.#began, LONGEST_MS);
    this.#usualMs = glides && this.#usualMs ? (2 * this.#usualMs + waitedMs) / 3 : glides ? waitedMs : 0;
    this.#ms = 1.2 * this.#usualMs;
    this.#fromSlot = glides ? reached : scene.slot;
    this.#began = now;
  }

  /** Set each thing's `shown`. Returns the slot that the picture has reached, with a fraction. */
  place(now) {
    if (!this.#scene) return 0;
    const { things, slot } = this.#scene;
    const left = this.#ms ? Math.max(1 - (now - this.#began) / this.#ms, 0) : 0;
    for (const thing of things) {
      const { from, at } = thing;
      thing.shown = left && from !== at ? at.map((m, k) => m + left * (from[k] - m)) : at;
    }
    return slot + left * (this.#fromSlot - slot);
  }
}
