// Connects a stage to player/component.py, and again after a dropped connection.

import { h } from "../drawing/dom.js";
import { Stage } from "../screens/stage.js";

const RECONNECT_MS = 1500;
const FORGOTTEN = "The server had forgotten this visit, so it starts afresh. Open your own data again.";
const RELOAD = "The connection to the server cannot be restored. Save what you need, then reload the page.";

// Bokeh rebuilds every component when it reconnects, so what must survive is kept outside the module.
window.b3exploreStranded ??= new Map();
const stranded = window.b3exploreStranded;

export function render({ model, view }) {
  const host = {
    get: (name) => model[name],
    set: (name, value) => {
      if (stage.line.state !== "lost") model[name] = value;
    },
    uncover: () => host.set("dismissals", model.dismissals + 1),
    canFreshen: () => stage.line.state !== "silent",
    freshen: () => host.set("fresh", model.fresh + 1),
  };
  const stage = stranded.get(model.identity) ?? new Stage(host);
  const isBack = stranded.delete(model.identity);
  stage.host = host;
  if (model.address !== null && stranded.size) startAfresh(host);
  const line = stage.connect((message) => model.send_msg(message));
  if (isBack && !stage.playing) stage.pause(); // which reports where the cursor went meanwhile

  const showAddress = () => {
    if (model.address === null) return;
    history.replaceState(null, "", location.pathname + (model.address && `?${model.address}`));
  };
  model.on("msg:custom", (reply) => line.receive(reply));
  model.on("edition", () => line.poll());
  model.on("step", () => model.step !== stage.step && !stage.playing && stage.seek(model.step));
  model.on("mode", () => stage.choose(model.mode));
  model.on("theme", stage.redraw);
  model.on("address", showAddress);
  model.on("remove", () => stage.host === host && line.state !== "lost" && stage.destroy());
  view.model.document?.on_event("connection_lost", (_, event) => {
    forgetHalfMessage(event.connection?.deref());
    if (stage.host !== host || line.state === "lost" || line.state === "closed") return;
    stranded.set(model.identity, stage);
    line.giveUp("lost");
    reconnect(stage, event, model.address !== null);
  });
  showAddress();
  if (model.whole_page) completePage();
  return stage.element;
}

/** Bokeh sends a message in three parts. Cut off after one, it would misread all that follow, for good. */
function forgetHalfMessage(connection) {
  if (connection?._receiver) connection._receiver = new connection._receiver.constructor();
}

/** Panel's plain page has no viewport, so a phone would shrink a desktop's layout. */
function completePage() {
  if (document.querySelector("meta[name=viewport]")) return;
  document.head.append(h("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }));
}

/** The address of the moment on screen, if a link can rebuild it. */
function linkTo(stage) {
  const address = new URL(location.href);
  address.searchParams.set("step", stage.step);
  return address.searchParams.has("problem") ? address : null;
}

/** The server made a new session, from the address with which the page was first opened. */
function startAfresh(host) {
  const [lost] = stranded.values();
  const link = lost.link;
  stranded.clear();
  lost.destroy();
  if (link) return location.replace(link);
  host.note = FORGOTTEN;
  setTimeout(() => delete host.note, 15000);
}

async function reconnect(stage, lost, ownsPage) {
  const reachable = new URL("static/extensions/panel/css/models/html.css", location.href);
  for (let refusals = 0; stage.line.state === "lost"; ) {
    stage.link = linkTo(stage);
    const isUp = await fetch(reachable, { method: "HEAD", cache: "no-store" }).then(
      ({ status }) => status < 500,
      () => false,
    );
    // A server that is up but refuses the socket has let the page's token expire.
    refusals = isUp ? refusals + 1 : 0;
    if (refusals > 8 && ownsPage && stage.link) return location.replace(stage.link);
    if (refusals > 8) stage.host.note = RELOAD;
    if (isUp) lost.reconnect();
    stage.redraw();
    await new Promise((done) => setTimeout(done, RECONNECT_MS));
  }
}
