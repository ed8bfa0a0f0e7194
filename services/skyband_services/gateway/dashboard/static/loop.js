// One frame at a time. Whatever is asked for during a frame becomes a single next frame.

const RETRY_MS = 1000;

/**
 * `draw(byUser)` resolves to the milliseconds to rest before the next frame. The function that is returned
 * asks for a frame; with `true` it also cuts the rest short, as a user's own action should.
 */
export function loop(draw, failed) {
  let wanted = false;
  let urgent = false;
  let busy = false;
  let wake = () => {};

  async function turn() {
    busy = true;
    while (wanted) {
      await new Promise(requestAnimationFrame); // which never comes in a hidden tab
      const byUser = urgent;
      wanted = urgent = false;
      const restMs = await draw(byUser).catch((error) => {
        failed(error);
        wanted = true;
        return RETRY_MS;
      });
      if (urgent) continue;
      await new Promise((resolve) => {
        wake = resolve;
        setTimeout(resolve, restMs);
      });
    }
    busy = false;
  }

  return (now = false) => {
    wanted = true;
    urgent ||= now;
    if (now) wake();
    if (!busy) turn();
  };
}
