// Predict: play halts before each decision, and asks. It needs no Python.

import { capitalised } from "../data/wording.js";
import { h, refill, setText } from "../drawing/dom.js";
import { WatchMode } from "./watch.js";

export class PredictMode extends WatchMode {
  name = "predict";
  hidesFuture = true;
  score = { right: 0, asked: 0 };

  constructor(stage) {
    super(stage);
    const action = (words, onclick) => h("button", { type: "button", onclick }, words);
    this.words = h("p.words", { "aria-live": "polite", "aria-atomic": "true" });
    this.buttons = {
      check: action("Check", () => this.mark(this.picked)),
      reveal: action("Show me", () => this.mark()),
      next: action("Next question", () => stage.toggle()),
    };
    for (const name of ["check", "next"]) this.buttons[name].classList.add("strong");
    this.tally = h("b.score");
    this.options = h("span.options");
    this.card = h(
      ".card.task",
      {},
      this.words,
      h(".actions", {}, this.options, Object.values(this.buttons), this.tally),
    );
    this.controls = action("New problem", () => stage.host.freshen());
  }

  get last() {
    return this.reached;
  }

  begin(step) {
    const isInside = step > 0 && (step < this.stage.length - 1 || this.stage.isGrowing);
    Object.assign(this, { reached: isInside ? step : 0, done: new Set(), question: null, verdict: null, ringed: [] });
    this.picked.clear();
    this.controls.hidden = this.recording.meta.own || !this.stage.host.canFreshen?.();
    return this.reached;
  }

  /** At an open question, a step forward shows the answer. */
  nudge(steps) {
    if (steps < 0) return super.nudge(steps);
    if (this.question) return this.mark();
    this.stage.jump(this.advance(this.stage.step, steps));
  }

  advance(from, steps) {
    const { recording } = this;
    // A question needs the next two events, which a running search may not have sent yet.
    const end = recording.length - (this.stage.isGrowing ? 3 : 1);
    let step = from;
    for (; step < from + steps && step < end; step++) {
      const question =
        step >= this.reached &&
        recording.method.questionsAt(recording, step).find(({ kind }) => !this.done.has(kind + step));
      if (question) {
        Object.assign(this, { question: { ...question, step }, verdict: null, ringed: question.choices ?? [] });
        this.stage.pause();
        break;
      }
    }
    this.reached = Math.max(this.reached, step);
    return step;
  }

  pickRow(row) {
    const { question, recording, stage } = this;
    const isCandidate = recording.method.isCandidate(recording, stage.step, row);
    if (question?.picks === "many" && isCandidate) this.togglePicked(row);
    else if (question?.picks === "one" && isCandidate) this.mark(row);
    return Boolean(question);
  }

  pickVertex(vertex) {
    if (this.question?.choices?.includes(vertex)) this.mark(vertex);
    return Boolean(this.question?.choices);
  }

  /** With no answer it only shows the solution, which counts neither way. */
  mark(answer) {
    const { question, score, stage } = this;
    const isRight = answer !== undefined && question.isRight(answer);
    score.asked += answer !== undefined;
    score.right += isRight;
    const opening =
      answer === undefined ? capitalised(question.solution) : `${isRight ? "✓ Right" : "✗ No"}: ${question.solution}`;
    const tone = answer === undefined ? "plain" : isRight ? "scored" : "wrong";
    this.verdict = {
      words: `${opening}. ${question.reason || "The sentence above says why."}`,
      tone,
      step: question.shows,
    };
    this.done.add(question.kind + question.step);
    Object.assign(this, { question: null, ringed: [], reached: Math.max(this.reached, question.shows) });
    this.picked.clear();
    stage.jump(question.shows);
  }

  draw(step) {
    if (this.question && this.question.step !== step) Object.assign(this, { question: null, ringed: [] });
    const { question, score, stage, buttons } = this;
    const verdict = this.verdict?.step === step ? this.verdict : null;
    const isOver = step === stage.length - 1 && !stage.isGrowing;
    const idle = isOver ? "That was the whole search." : "Play halts before each decision, and asks what will happen.";
    setText(this.words, question?.prompt ?? verdict?.words ?? (stage.playing ? "…" : idle));
    this.card.dataset.tone = question ? "limit" : (verdict?.tone ?? "plain");
    const offered = {
      check: question?.picks === "many",
      reveal: question,
      next: !question && !isOver,
    };
    const hadFocus = this.card.matches(":focus-within");
    for (const [name, element] of Object.entries(buttons)) element.hidden = !offered[name];
    const option = ([words, answer]) => h("button", { type: "button", onclick: () => this.mark(answer) }, words);
    refill(this.options, question?.options, () => (question?.options ?? []).map(option));
    const shown = [...this.card.querySelectorAll("button:not([hidden])")];
    // A button that hides must not take the keyboard's place in the page with it.
    if (hadFocus && !shown.some((element) => element.matches(":focus"))) {
      (shown[0] ?? stage.element).focus({ preventScroll: true });
    }
    setText(buttons.check, this.picked.size ? "Check" : "None of them");
    setText(buttons.next, stage.playing ? "Pause" : this.done.size ? "Next question" : "First question");
    setText(this.tally, score.asked ? `${score.right} of ${score.asked} right` : "");
  }
}
