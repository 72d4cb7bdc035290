// Light or dark, and presenting.

const SYSTEM_IS_DARK = "(prefers-color-scheme: dark)";

/** JupyterLab marks its body. A watcher's page sits in a frame inside it. */
function labBody() {
  try {
    return [document.body, parent.document.body].find((body) => body.dataset.jpThemeLight);
  } catch {
    return undefined;
  }
}

export function themeFor(wanted) {
  if (wanted === "light" || wanted === "dark") return wanted;
  const lab = labBody();
  return (lab ? lab.dataset.jpThemeLight === "false" : matchMedia(SYSTEM_IS_DARK).matches) ? "dark" : "light";
}

/** Returns a function that stops listening. */
export function onThemeChange(listener) {
  const [system, observer, lab] = [matchMedia(SYSTEM_IS_DARK), new MutationObserver(listener), labBody()];
  system.addEventListener("change", listener);
  if (lab) observer.observe(lab, { attributeFilter: ["data-jp-theme-light"] });
  return () => {
    system.removeEventListener("change", listener);
    observer.disconnect();
  };
}

/** The toolbar is Panel's, outside the player; it takes its colours from the frame around both. */
export function applyTheme(element, theme, ownsPage) {
  let frame = element;
  while (frame && !frame.classList?.contains("b3-frame")) frame = frame.parentNode ?? frame.host;
  for (const themed of [element, frame, ownsPage && document.documentElement]) {
    if (themed && themed.style.colorScheme !== theme) themed.style.colorScheme = theme;
  }
}
