// A run's totals over time. A long run is thinned to every 2nd, 4th, 8th... slot.

import { get } from "./api.js";

const MOST = 1000; // points on a chart, and the API's page

export class History {
  rows = [];
  every = 1;

  constructor(runId) {
    this.path = `runs/${runId}/slots`;
  }

  async extendTo(recorded) {
    while (recorded > MOST * this.every) this.every *= 2;
    const { every } = this;
    this.rows = this.rows.filter((row) => row.slot % every === 0);
    const offset = this.rows.length * every;
    if (offset >= recorded) return;
    const limit = Math.ceil((recorded - offset) / every);
    this.rows.push(...(await get(this.path, { offset, limit, every })).slots);
  }

  async totalsOf(slot) {
    return this.rows[slot / this.every] ?? (await get(this.path, { offset: slot, limit: 1 })).slots[0];
  }
}
