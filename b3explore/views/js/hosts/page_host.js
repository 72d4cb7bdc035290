// Connects a stage to a page of player/page.py: a saved one, or a watcher's, alone or in a notebook.

import { Stage } from "../screens/stage.js";

const MAIL_MS = 100;
const ENDED = "The program that ran this search is not answering; it may have ended. What has arrived still plays.";
const BUSY_KERNEL =
  "The kernel is out of this page's reach, so the buttons cannot steer the search. Interrupt the kernel (■) to go " +
  "on from a pause, or to stop a running search. b3.TreeExplorer(problem, pause_when=…) has every control.";
const NOT_RUNNING = "This output holds only part of the search. Run the cell again, or save watcher.trace.";

const saved = { ...JSON.parse(document.getElementById("state").textContent), whole_page: true };
const query = new URLSearchParams(location.search);
if (query.has("theme")) saved.theme = query.get("theme");
if (query.has("present")) saved.present = !["0", "false"].includes(query.get("present"));
const problems = [saved.opening, ...(saved.spares ?? [])];
const pageHost = {
  get: (name) => saved[name],
  heartbeat: 1000,
  advice: () => ENDED,
  canFreshen: () => problems.length > 1,
  freshen() {
    problems.push(problems.shift());
    saved.step = 0;
    pageStage.take(problems[0]);
  },
};
const pageStage = new Stage(pageHost);
document.body.append(pageStage.element);
if (saved.server) callServer();
if (saved.mailbox) readMail();

function callServer() {
  // In a notebook the address is on the kernel's machine, which is ours only if Jupyter's is too.
  const address = saved.mailbox ? saved.server : location.href;
  const isNear = !saved.mailbox || /^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])[:/]/.test(document.baseURI);
  const post = (message) => fetch(address, { method: "POST", body: JSON.stringify(message), keepalive: true });
  const send = async (message) => {
    try {
      if (!isNear) throw new Error("out of reach");
      const reply = await (await post(message)).json();
      // The watcher may have gone on to another search, which has an output of its own.
      if (saved.mailbox && reply.status.lanes[0]?.key !== saved.mailbox) pageStage.line.giveUp("closed");
      else pageStage.line.receive(reply);
    } catch {
      pageStage.line?.giveUp(saved.mailbox ? "closed" : "silent");
    }
  };
  pageStage.connect((message) => queueMicrotask(() => send(message)));
  // A breakpoint that this page set must not hold the search once no one is there to release it.
  addEventListener("pagehide", () => {
    if (pageStage.breakpointIsOurs) post({ question: { id: String(Math.random()), ask: "break", at: null } });
  });
}

function readMail() {
  let read = 0;
  pageHost.advice = () => {
    if (pageStage.line.hasSpoken) return ENDED;
    const hasGap = pageStage.incoming.some(({ received, status }) => !status.searching && !received);
    return hasGap ? NOT_RUNNING : BUSY_KERNEL;
  };
  const mailbox = () => {
    try {
      return parent.b3exploreMail?.[saved.mailbox] ?? [];
    } catch {
      return []; // a notebook that sandboxes its outputs
    }
  };
  setInterval(() => {
    for (const reply of mailbox().slice(read)) {
      read++;
      if (pageStage.line.state !== "open") pageStage.take(reply);
    }
  }, MAIL_MS);
}
