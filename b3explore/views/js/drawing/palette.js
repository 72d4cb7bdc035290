// The colours and type that canvases draw with. styles/base.css and trace/drawing.py have the same colours.

const THEMES = {
  light: {
    down: "#C45500",
    up: "#0072B2",
    cut: "#0072B2",
    scored: "#00835F",
    best: "#E69F00",
    bound: "#A86F00",
    limit: "#6B46C1",
    ink: "#1F2933",
    soft: "#52606D",
    faint: "#9AA5B1",
    edge: "#B4BDC8",
    grid: "#E4E8EE",
    shade: "#DDE2E9",
    card: "#FFFFFF",
    ground: "#F3F5F8",
    wrong: "#C2185B",
    cursor: "#FFD54A",
    picked: "#B9A7F2",
    ramp: ["#CBD2DB", "#C0B3E3", "#A88BDD", "#8A5FD0", "#6B35B5", "#43157F"],
  },
  dark: {
    down: "#FF9147",
    up: "#5CB8F0",
    cut: "#5CB8F0",
    scored: "#3CCFA0",
    best: "#FFC23D",
    bound: "#FFC23D",
    limit: "#C3A6FF",
    ink: "#E6EBF1",
    soft: "#A9B4C2",
    faint: "#75818F",
    edge: "#586473",
    grid: "#303945",
    shade: "#2C3440",
    card: "#1C222A",
    ground: "#12161C",
    wrong: "#FF7AAE",
    cursor: "#8A7114",
    picked: "#6A55B5",
    ramp: ["#4A5563", "#5F5594", "#7C62C4", "#9F7DE8", "#C3A6FF", "#EADCFF"],
  },
};

export const COLOURS = { ...THEMES.light };
/** `em` is the height of canvas text in pixels, and `weight` how much thicker lines are than usual. */
export const PEN = { em: 11, weight: 1 };

/** Several views share this module, so each chooses again before every frame. */
export function usePalette(theme, isPresenting) {
  Object.assign(COLOURS, THEMES[theme], isPresenting ? { edge: THEMES[theme].soft, faint: THEMES[theme].soft } : {});
  PEN.weight = isPresenting ? 2.2 : 1;
}
