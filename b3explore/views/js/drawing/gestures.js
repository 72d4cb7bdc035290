// A mouse, a finger or two on a canvas, as pans, zooms, hovers and taps.

const SLOP = { mouse: 4, touch: 10 };

/** `on` has pan(dx, dy), zoom(factor, x, y), hover(event | null), tap(event) and mayWheel(). */
export function listenForGestures(canvas, on) {
  const down = new Map();
  let hasMoved = false;
  const span = () => {
    const [a, b = a] = down.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, size: Math.hypot(a.x - b.x, a.y - b.y) };
  };
  canvas.addEventListener("pointerdown", (event) => {
    hasMoved = down.size > 0;
    down.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    const last = down.get(event.pointerId);
    if (!last) return on.hover(event);
    if (!hasMoved && Math.hypot(event.offsetX - last.x, event.offsetY - last.y) <= (SLOP[event.pointerType] ?? 4))
      return;
    const before = span();
    down.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    const after = span();
    hasMoved = true;
    on.hover(null);
    if (before.size && after.size) on.zoom(after.size / before.size, before.x, before.y);
    on.pan(after.x - before.x, after.y - before.y);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (down.delete(event.pointerId) && !hasMoved) on.tap(event);
  });
  canvas.addEventListener("pointercancel", (event) => down.delete(event.pointerId));
  // A finger leaves as soon as it lifts, and what its tap showed should stay.
  canvas.addEventListener("pointerleave", (event) => event.pointerType === "touch" || on.hover(null));
  const onWheel = (event) => {
    if (!on.mayWheel() && !event.ctrlKey) return; // in a notebook, the wheel scrolls the page
    event.preventDefault();
    on.hover(null);
    on.zoom(2 ** (-event.deltaY / (event.deltaMode ? 10 : 250)), event.offsetX, event.offsetY);
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}
