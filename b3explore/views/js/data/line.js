// The conversation with feeding/channel.py: one message at a time, repeated until it is answered.

const RETRY_MS = 4000;
const SOON_MS = 20;

export class Line {
  /**
   * `send(message)` carries a message, and whoever gets the reply calls `receive`.
   * `reader` has `have()`, `take(reply)`, `redraw()`, and `nextPoll`: the delay that it wants, or null.
   */
  constructor(reader, send) {
    Object.assign(this, { reader, send, questions: [], state: "calling", hasSpoken: false });
  }

  /** Resolves to the answer; to null if a newer question of the same kind came before this one was sent. */
  ask(question) {
    return new Promise((resolve) => {
      const isOutdated = (other, at) => at > 0 && other.question.ask === "what-if";
      for (const other of this.questions.filter(isOutdated)) other.resolve(null);
      this.questions = this.questions.filter((other, at) => !isOutdated(other, at));
      this.questions.push({ question: { ...question, id: String(Math.random()) }, text: "", tries: 0, resolve });
      this.poll();
    });
  }

  poll() {
    this.isWanted = Boolean(this.awaited);
    if (this.awaited || this.state === "lost" || this.state === "closed") return;
    const [asked] = this.questions;
    const question = asked ? { ...asked.question, offset: asked.text.length } : null;
    this.awaited = String(Math.random());
    this.later(RETRY_MS, () => this.giveUp("silent"));
    this.send({ id: this.awaited, have: this.reader.have(), question });
  }

  receive(reply) {
    // A slow reply is as good as any, but one meant for another display of the same view is not.
    if (reply.id !== this.awaited && reply.id !== this.overdue) return;
    Object.assign(this, { awaited: null, overdue: null, state: "open", hasSpoken: true });
    this.reader.take(reply);
    this.hear(reply.answer);
    const [asked] = this.questions;
    const forAnswer = asked && (asked.text ? 0 : Math.min(SOON_MS * asked.tries++, 250));
    const delay = this.isWanted ? 0 : (forAnswer ?? this.reader.nextPoll);
    this.later(delay, () => this.poll());
  }

  hear(answer) {
    const [asked] = this.questions;
    if (!asked || answer?.id !== asked.question.id || answer.start !== asked.text.length) return;
    asked.text += answer.text;
    if (asked.text.length >= answer.length) this.questions.shift().resolve(JSON.parse(asked.text));
  }

  /** Stop waiting. A "silent" line tries again; a "lost" one waits for `reopen`; a "closed" one is over. */
  giveUp(state) {
    Object.assign(this, { state, overdue: this.awaited, awaited: null });
    this.later(state === "silent" ? 1000 : null, () => this.poll());
    this.reader.redraw();
  }

  reopen(send) {
    Object.assign(this, { send, state: "calling", awaited: null });
    this.poll();
  }

  later(delay, action) {
    clearTimeout(this.timer);
    if (delay !== null) this.timer = setTimeout(action, delay);
  }
}
