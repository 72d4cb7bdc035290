// Downloads. Python makes each file, and it comes in pieces like everything else.

import { bytesOf } from "../data/columns.js";
import { h, setText } from "../drawing/dom.js";

const RUNNING = "A search that is still running is saved as far as it has come.";

export function saveMenu(stage) {
  const first = stage.recordings.length > 1 ? " of strategy 1" : "";
  const { answer } = stage.recordings[0].meta;
  const files = {
    ranking: `Best ${answer}${answer === "subset" ? "s" : ""} (CSV)`,
    page:
      stage.mode.name === "predict" ? "These questions, to answer offline (HTML)" : "This view, to play offline (HTML)",
    picture: `Tree${first} at the cursor (SVG)`,
    trace: `Trace${first}, to open again`,
  };
  const note = h("p.soft", { role: "status" }, RUNNING);
  const download = async (file) => {
    setText(note, "Preparing the file…");
    const { name, data, error } = await stage.ask({
      ask: "save",
      file,
      step: stage.step,
      picture: stage.picture,
      mode: stage.mode.name,
    });
    setText(note, error ?? RUNNING);
    if (error) return;
    show(false);
    const href = URL.createObjectURL(new Blob([bytesOf(data)]));
    h("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };
  const choices = Object.entries(files).map(([file, words]) => {
    return h("button", { type: "button", onclick: () => download(file) }, words);
  });
  const list = h(".menu", { hidden: true }, choices, note);
  const show = (isOpen) => {
    list.hidden = !isOpen;
    opener.ariaExpanded = isOpen;
  };
  const opener = h("button", { type: "button", "aria-expanded": "false", onclick: () => show(list.hidden) }, "Save");
  const onfocusout = ({ relatedTarget }) => relatedTarget && !element.contains(relatedTarget) && show(false);
  const onkeydown = ({ key }) => key === "Escape" && show(false);
  const element = h(".menu-holder", { onfocusout, onkeydown }, opener, list);
  stage.onPointer = (event) => event.composedPath().includes(element) || show(false);
  return element;
}
