// How often the page draws. It often shares a machine with the testbed, whose slots come first.

const FRAME_MS = 70;
const EXPLAINED_FRAME_MS = 1000; // each explanation has the oracle compute a channel again
const FULL_SPEED_FRAME_MS = 2000; // such a run leaves no time idle, so every frame is at its cost
const PICTURE_MS = 40; // between two pictures of a glide, at the least
const REST = 2; // times the drawing's time
const FULL_SPEED_REST = 30;
const LONGEST_REST_MS = 5000;

export const TRENDS_MS = 500;
export const FULL_SPEED_BATCH_S = FULL_SPEED_FRAME_MS / 1000;

/** The rest after a slot has been fetched and drawn. */
export function frameRestMs(fetchMs, drawMs, { fullSpeed, explained }) {
  const periodMs = fullSpeed ? FULL_SPEED_FRAME_MS : explained ? EXPLAINED_FRAME_MS : FRAME_MS;
  return Math.max(periodMs - fetchMs - drawMs, Math.min((fullSpeed ? FULL_SPEED_REST : REST) * drawMs, LONGEST_REST_MS));
}

/** The rest after one picture of the airspace. */
export const pictureRestMs = (drawMs) => Math.max(PICTURE_MS - drawMs, REST * drawMs);
