import { byId, make, showText } from "./dom.js";
/** @import {Catalogue, ConditionInfo, Send} from "./protocol.js" */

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

/** Name the rhythm, each time in another person. Students who are watching are told it afterwards. */
export class Quiz {
  isOn = false;
  /** @type {ConditionInfo[]} */
  #rhythms = [];
  #score = { right: 0, asked: 0 };
  #last = "";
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
      this.#turn(true);
      this.#ask();
    };
    byId("next-question", HTMLElement).onclick = () => this.#ask();
    byId("end-quiz", HTMLElement).onclick = () => this.#turn(false);
  }

  /** @param {Catalogue} catalogue */
  list({ signals }) {
    this.#rhythms = signals.find(({ name }) => name === "ecg")?.conditions ?? [];
  }

  /** @param {boolean} isOn */
  #turn(isOn) {
    this.isOn = isOn;
    document.body.classList.toggle("quiz", isOn);
    this.#onChange();
  }

  async #ask() {
    const names = shuffled(shuffled(LOOK_ALIKES)[0].filter((name) => name !== this.#last)).slice(0, OPTION_COUNT);
    const [options, answer] = [this.#rhythms.filter(({ name }) => names.includes(name)), names[0]];
    this.#last = answer;
    byId("options", HTMLElement).replaceChildren();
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
      { type: "play" },
    ];
    for (const command of commands) if (!(await this.#send(command))) return;
    const buttons = options.map(({ name, title = name }) => make("button", { value: name, onclick: () => this.#mark(name, answer) }, title));
    byId("options", HTMLElement).replaceChildren(...buttons);
    this.#showScore();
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
    showText("score", `${this.#score.right} of ${this.#score.asked} right`);
  }
}
