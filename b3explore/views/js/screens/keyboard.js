// Which keys steer the search, and which belong to whatever has the focus.

export function handleKey(stage, event) {
  const [target] = event.composedPath();
  const { key } = event;
  if (key === "Tab") stage.isByKeyboard = true;
  if (!stage.screen || event.ctrlKey || event.metaKey || event.altKey) return;
  if (key === "Escape") {
    if (stage.isPresenting) stage.present(false);
    return stage.host.uncover?.();
  }
  const isWalking = stage.isByKeyboard && target.walk?.(key);
  if (isWalking || (!belongsTo(target, key, stage.isByKeyboard) && stage.transport.onKey(event))) {
    event.preventDefault();
    event.stopPropagation();
  }
}

/** After a click, the keys go on steering; someone who tabbed to a control means to use it. */
function belongsTo(target, key, isByKeyboard) {
  if (key === "PageUp" || key === "PageDown") return target.matches?.("textarea");
  if (target.matches?.("textarea, input:not(.timeline)")) return true;
  if (key === " " && isByKeyboard) return target.matches?.("button, select");
  return target.matches?.("select") && /^\S$/.test(key);
}
