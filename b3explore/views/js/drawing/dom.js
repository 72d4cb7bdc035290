// Building elements. Children are always nodes or text, never markup, so labels cannot become HTML.

import { PEN } from "./palette.js";

export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag || "div");
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter((child) => child != null && child !== false));
  return element;
}

export function button(content, title, onclick) {
  return h("button", { type: "button", title, "aria-label": title, onclick }, content);
}

export function icon(path) {
  const space = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(space, "svg");
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.ariaHidden = true;
  svg.appendChild(document.createElementNS(space, "path")).setAttribute("d", path);
  return svg;
}

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Buttons of which one is pressed. `choices` maps a value to [words, tooltip]; call `show` with the value. */
export function chooser(label, choices, choose) {
  const buttons = Object.entries(choices).map(([value, [words, title]]) =>
    h("button", { type: "button", title, "data-value": value, onclick: () => choose(value) }, words),
  );
  const show = (value) => {
    for (const element of buttons) element.ariaPressed = element.dataset.value === value;
  };
  return { element: h(".group", { role: "group", "aria-label": label }, buttons), show };
}

/** Rebuild an element's children only when `state` differs from last time. */
export function refill(element, state, make) {
  if (element.shownState === state) return;
  element.shownState = state;
  element.replaceChildren(...make().flat().filter(Boolean));
}

/** A canvas that fills its box at the screen's pixel density. */
export class Surface {
  constructor(label, redraw) {
    this.canvas = h("canvas", { role: "img", "aria-label": label });
    this.element = h(".surface", {}, this.canvas);
    this.width = this.height = 0;
    new ResizeObserver(() => {
      this.width = this.element.clientWidth;
      this.height = this.element.clientHeight;
      this.em = Number.parseFloat(getComputedStyle(this.element).fontSize);
      redraw();
    }).observe(this.element);
  }

  /** A cleared context in CSS pixels, or null while the canvas is hidden. */
  begin() {
    if (!this.width || !this.height) return null;
    const ratio = window.devicePixelRatio || 1;
    const [width, height] = [Math.round(this.width * ratio), Math.round(this.height * ratio)];
    const context = this.canvas.getContext("2d");
    // Setting the font makes the browser work out every style, so it is done only when it must be.
    if (this.canvas.width !== width || this.canvas.height !== height || this.fontSize !== this.em) {
      Object.assign(this.canvas, { width, height });
      Object.assign(context, { font: `${this.em}px system-ui, Helvetica, Arial, sans-serif`, textBaseline: "middle" });
      this.fontSize = this.em;
    }
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, this.width, this.height);
    PEN.em = this.em;
    return context;
  }

  showTip(event, ...content) {
    this.tip ??= this.element.appendChild(h(".tip", { role: "tooltip" }));
    this.tip.hidden = !content.length;
    this.tip.replaceChildren(...content);
    if (!content.length) return;
    const below = event.offsetY + 16;
    const top = below + this.tip.offsetHeight < this.height ? below : event.offsetY - this.tip.offsetHeight - 12;
    this.tip.style.left = `${Math.max(0, Math.min(event.offsetX + 14, this.width - this.tip.offsetWidth))}px`;
    this.tip.style.top = `${top}px`;
  }
}
