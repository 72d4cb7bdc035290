// Connects a stage to the parameters of player.py.

import { Stage } from "./stage.js";

const RETRY_MS = 5000;

export function render({ model }) {
  let [pending, queued, polledAt] = [null, null, 0];

  // One request at a time; of those that wait, only the newest is sent.
  const send = () => {
    if (pending || !queued) return;
    [pending, queued] = [queued, null];
    model.request = pending.request;
  };
  const host = {
    get: (name) => model[name],
    set: (name, value) => (model[name] = value),
    uncover: () => (model.dismissals += 1),
    poll() {
      if (performance.now() - polledAt < RETRY_MS && model.tock !== model.tick) return;
      polledAt = performance.now();
      model.tick += 1;
    },
    ask: (request) =>
      new Promise((resolve) => {
        queued?.resolve(null);
        queued = { request: { ...request, id: Math.random() }, resolve };
        send();
      }),
  };
  const stage = new Stage(host);
  const showAddress = () => {
    if (model.address !== null) history.replaceState(null, "", location.pathname + (model.address && `?${model.address}`));
  };
  model.on("reply", () => {
    if (model.reply.id !== pending?.request.id) return;
    pending.resolve(model.reply);
    pending = null;
    send();
  });
  for (const name of ["status", "lane0", "lane1", "lane2", "lane3"]) model.on(name, () => stage.load());
  model.on("step", () => model.step !== stage.step && !stage.playing && stage.seek(model.step));
  model.on("address", showAddress);
  model.on("remove", () => stage.destroy());
  showAddress();
  return stage.element;
}
