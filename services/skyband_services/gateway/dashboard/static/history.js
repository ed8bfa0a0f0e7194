// A run's totals over time. A long run is thinned to every 2nd, 4th, 8th... slot.

import { get } from "./api.js";

const MOST = 1000; // points on a chart, and the API's page

export class History {
  rows = []; // replaced and never changed, so that a chart can keep the ones that it shows
  every = 1;

  constructor(runId) {
    this.path = `runs/${runId}/slots`;
  }

  /** `heard(slot)` gives the totals that came as an event, if they did. The rest are fetched. */
  async extendTo(recorded, heard) {
    let { every } = this;
    while (recorded > MOST * every) every *= 2;
    const rows = this.rows.filter((row) => row.slot % every === 0);
    const next = () => rows.length * every;
    while (next() < recorded && heard(next())) rows.push(heard(next()));
    if (next() < recorded) {
      const limit = Math.ceil((recorded - next()) / every);
      rows.push(...(await get(this.path, { offset: next(), limit, every })).slots);
    }
    if (rows.length !== this.rows.length || every !== this.every) Object.assign(this, { rows, every });
  }
}
