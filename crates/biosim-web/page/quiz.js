import { byId, make, showText } from "./dom.js";
import { recall, remember } from "./memory.js";
/** @import {Catalogue, ConditionInfo, Send, State} from "./protocol.js" */

/** Rhythms that are taken for one another, though no two of a row can both be right. */
const LOOK_ALIKES = [
  ["bradycardia", "junctional", "av-block-3", "av-block-2-to-1", "idioventricular"],
  ["tachycardia", "svt", "afib", "atrial-flutter", "vt"],
  ["normal", "av-block-1", "wenckebach", "mobitz-2", "av-block-3"],
  ["vt", "torsades", "vfib", "asystole", "standstill"],
  ["pac", "bigeminy", "trigeminy", "couplet", "sinus-pause"],
  ["paced-atrial", "paced-ventricular", "paced-dual", "accelerated-ivr", "junctional"],
];
const OPTION_COUNT = 4;

/**
 * @template T
 * @param {T[]} items
 */
function shuffled(items) {
  return items.map((item) => ({ item, place: Math.random() })).sort((first, second) => first.place - second.place).map(({ item }) => item);
}

/** Name the rhythm, each time in another person. Students see the choices, and then the answer. */
export class Quiz {
  isOn = false;
  /** @type {ConditionInfo[]} */
  #rhythms = [];
  /** @type {{right: number, asked: number}} */
  #score = recall("sessionStorage", "quiz score") ?? { right: 0, asked: 0 };
  #last = "";
  #isAsking = false;
  /** The answer and the choices that the buttons are for. */
  #offered = "";
  /** @type {State["subject"]} */
  #askedOf;
  /** @type {State | null} */
  #state = null;
  #send;
  #onChange;

  /**
   * @param {Send} send
   * @param {() => void} onChange
   */
  constructor(send, onChange) {
    this.#send = send;
    this.#onChange = onChange;
    byId("start-quiz", HTMLElement).onclick = () => {
      this.#score = { right: 0, asked: 0 };
      remember("sessionStorage", "person before the quiz", this.#state?.subject ?? null);
      this.#ask();
    };
    byId("next-question", HTMLElement).onclick = () => this.#ask();
    byId("end-quiz", HTMLElement).onclick = async () => {
      const number = recall("sessionStorage", "person before the quiz");
      if (await send({ type: "choices", value: "" })) send(number === null ? { type: "subject" } : { type: "subject", number });
    };
  }

  /** @param {Catalogue} catalogue */
  list({ signals }) {
    this.#rhythms = signals.find(({ name }) => name === "ecg")?.conditions ?? [];
  }

  /**
   * The instrument keeps the question, so a page that is reloaded goes on with it.
   * @param {State} state
   */
  show(state) {
    this.#state = state;
    const options = this.#rhythms.filter(({ name }) => state.choices?.includes(name));
    byId("choices", HTMLElement).replaceChildren(...(state.locked ? options : []).map(({ title = "" }) => make("li", {}, title)));
    const wasOn = this.isOn;
    this.isOn = !state.locked && (this.#isAsking || options.length > 0);
    document.body.classList.toggle("quiz", this.isOn);
    // Another instructor's page may have asked the next question.
    if (this.isOn && !this.#isAsking && (!wasOn || state.subject !== this.#askedOf || !this.#isOffered(state))) {
      showText("verdict", "");
      this.#offer(state.choices ?? [], state.condition ?? "");
    }
    this.#askedOf = state.subject;
  }

  /** @param {State} state */
  #isOffered({ choices = [], condition }) {
    return this.#offered === [condition, ...[...choices].sort()].join();
  }

  /**
   * @param {string[]} names
   * @param {string} answer
   */
  #offer(names, answer) {
    this.#offered = [answer, ...[...names].sort()].join();
    const options = this.#rhythms.filter(({ name }) => names.includes(name));
    const buttons = options.map(({ name, title = name }) => make("button", { value: name, onclick: () => this.#mark(name, answer) }, title));
    byId("options", HTMLElement).replaceChildren(...buttons);
    this.#showScore();
  }

  async #ask() {
    if (this.#isAsking) return;
    const names = shuffled(shuffled(LOOK_ALIKES)[0].filter((name) => name !== this.#last)).slice(0, OPTION_COUNT);
    const [answer] = names;
    this.#last = answer;
    this.#isAsking = true;
    this.#onChange();
    this.#offer([], answer);
    showText("verdict", "");
    /** @type {Parameters<Send>[0][]} */
    const commands = [
      { type: "stop" },
      { type: "choose", signal: "ecg", condition: answer },
      { type: "findings", value: "" },
      { type: "reset" },
      { type: "subject", number: Math.floor(100000 * Math.random()) },
      // A person's own resting rate might be a bradycardia's.
      ...(answer === "normal" ? [{ type: "set", setting: "hr", value: 65 + Math.round(25 * Math.random()) }] : []),
      // Students are sent these, so their order must say nothing.
      { type: "choices", value: [...names].sort().join(" ") },
      { type: "play" },
    ];
    let isDone = true;
    for (const command of commands) isDone &&= await this.#send(command);
    this.#isAsking = false;
    if (isDone) this.#offer(names, answer);
    this.#onChange();
  }

  /**
   * @param {string} guess
   * @param {string} answer
   */
  #mark(guess, answer) {
    this.#score.asked += 1;
    this.#score.right += Number(guess === answer);
    for (const button of byId("options", HTMLElement).querySelectorAll("button")) {
      Object.assign(button, { disabled: true, className: button.value === answer ? "right" : button.value === guess ? "wrong" : "" });
    }
    const { title, summary } = this.#rhythms.find(({ name }) => name === answer) ?? {};
    showText("verdict", `${guess === answer ? "Right" : `No, it is this: ${title}`}. ${summary}.`);
    this.#showScore();
    this.#send({ type: "reveal" });
  }

  #showScore() {
    remember("sessionStorage", "quiz score", this.#score);
    showText("score", `${this.#score.right} of ${this.#score.asked} right`);
  }
}
