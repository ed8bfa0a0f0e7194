// Pointer and keyboard on the airspace's canvas.

const ARROWS = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] };
const CLICK_PIXELS = 5;
export const ZOOM_STEP = 1.4;

/** `on` has drag(dx, dy, slide), magnify(factor), hover(pixel), click(pixel), next(by), dismiss(). */
export function listen(canvas, on) {
  const pixel = (event) => [event.offsetX, event.offsetY];
  let held = null;
  canvas.onpointerdown = (event) => {
    if (event.button) return;
    held = { at: pixel(event), moved: 0 };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    on.hover(held ? null : pixel(event));
    if (!held) return;
    const [dx, dy] = pixel(event).map((now, i) => now - held.at[i]);
    held = { at: pixel(event), moved: held.moved + Math.hypot(dx, dy) };
    if (held.moved > CLICK_PIXELS) on.drag(dx, dy, event.shiftKey);
  };
  canvas.onpointerup = (event) => {
    if (held && held.moved <= CLICK_PIXELS) on.click(pixel(event));
    held = null;
    on.hover(null);
  };
  canvas.onpointercancel = canvas.onpointerleave = () => {
    held = null;
    on.hover(null);
  };
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return; // a plain wheel scrolls the page; a touchpad's pinch comes with Ctrl
    event.preventDefault();
    on.magnify(ZOOM_STEP ** -Math.max(Math.min(event.deltaY / 30, 1), -1));
  }, { passive: false });
  canvas.onkeydown = (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in ARROWS) on.drag(...ARROWS[key], event.shiftKey);
    else if (["+", "=", "-"].includes(key)) on.magnify(key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else if (/^[np]$/i.test(key)) on.next(key.toLowerCase() === "n" ? 1 : -1);
    else if (key === "Escape") on.dismiss();
    else return;
    event.preventDefault();
  };
}
