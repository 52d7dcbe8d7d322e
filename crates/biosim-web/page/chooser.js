import { byId, make, showPressed } from "./dom.js";
/** @import {Catalogue, Send, State} from "./protocol.js" */

/** The buttons that choose what plays, and whether it does. */
export class Chooser {
  #signals = byId("signals", HTMLElement);
  #conditions = byId("conditions", HTMLElement);
  /** @type {string | null | undefined} */
  #listedSignal;
  #hasSignal = false;
  #subject = byId("subject", HTMLInputElement);
  #send;

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
    byId("play", HTMLElement).onclick = () => send(this.#hasSignal ? { type: "play" } : { type: "start", signal: "patient" });
    for (const type of ["pause", "stop"]) byId(type, HTMLElement).onclick = () => send({ type });
    byId("textbook", HTMLElement).onclick = () => send({ type: "subject" });
    byId("someone-else", HTMLElement).onclick = () => send({ type: "subject", number: Math.floor(10000 * Math.random()) });
    this.#subject.onchange = () => {
      if (!this.#subject.reportValidity()) return;
      send(this.#subject.value === "" ? { type: "subject" } : { type: "subject", number: this.#subject.valueAsNumber });
    };
  }

  /** @param {Catalogue} catalogue */
  listSignals({ signals }) {
    this.#listedSignal = undefined;
    const buttons = signals.map(({ name, summary }) => {
      const label = /^(ecg|emg|ppg)/.test(name) ? name.toUpperCase() : name[0].toUpperCase() + name.slice(1);
      return make("button", { value: name, title: summary, onclick: () => this.#send({ type: "start", signal: name }) }, label);
    });
    this.#signals.replaceChildren(...buttons);
  }

  /**
   * Shows the state, and returns what the catalogue says of its condition.
   * @param {State} state
   * @param {Catalogue} catalogue
   */
  show(state, catalogue) {
    const signal = catalogue.signals.find(({ name }) => name.toUpperCase() === state.signal);
    const condition = signal?.conditions.find(({ name }) => name === state.condition);
    this.#hasSignal = Boolean(signal);
    // The buttons stay while the signal does, and so does the keyboard's focus.
    if (state.signal !== this.#listedSignal) {
      this.#listedSignal = state.signal;
      const conditions = signal?.conditions ?? [];
      const sections = [...new Set(conditions.map(({ group }) => group))].flatMap((heading) => {
        const buttons = conditions.filter(({ group }) => group === heading).map(({ name, title, summary }) => {
          const onclick = () => this.#send({ type: "start", signal: signal?.name ?? "", condition: name });
          return make("button", { value: name, title: title ?? summary, onclick }, name);
        });
        return heading ? [make("h3", {}, heading), ...buttons] : buttons;
      });
      this.#conditions.replaceChildren(...sections);
    }
    for (const button of this.#signals.querySelectorAll("button")) showPressed(button, button.value === signal?.name);
    for (const button of this.#conditions.querySelectorAll("button")) showPressed(button, button.value === condition?.name);
    byId("person", HTMLElement).hidden = !signal?.subjects;
    showPressed(byId("textbook", HTMLElement), state.subject === undefined);
    // Not under the hands of someone who is typing, unless the person has changed.
    const number = String(state.subject ?? "");
    if (document.activeElement !== this.#subject || number !== this.#subject.defaultValue) this.#subject.value = number;
    this.#subject.defaultValue = number;
    byId("summary", HTMLElement).textContent = condition?.summary ?? "Choose a signal above, or press Play.";
    showPressed(byId("play", HTMLElement), state.state === "running");
    showPressed(byId("pause", HTMLElement), state.state === "paused");
    return condition;
  }
}
