import { byId, capitalised, clockTime, download, make, onceOnly, showText } from "./dom.js";
/** @import {Guard} from "./guard.js" */
/** @import {Catalogue, Command, Result, Step} from "./protocol.js" */

/** These are the patient's own state, or have a button among the treatments. */
const TREATMENT_NAMES = { cpr: "CPR", shock: "a shock", capture: "pacing that captures", ventilation: "ventilation" };
/** More than the instrument takes of a line, and few enough to fit in a command however they are escaped. */
const SENT_BYTES = 220;
/** A click this soon after a step begins was meant for the last one. */
const SETTLING_MS = 600;
const MOST_FILE_BYTES = 1 << 20;

/** @type {Command[]} */
const HEALTHY_PATIENT = [{ type: "stop" }, { type: "choose", signal: "bedside" }, { type: "findings", value: "" }, { type: "subject" }, { type: "reset" }, { type: "play" }];

/** Starts a scenario, and shows its step with a button for each action. */
export class ScenarioPanel {
  #menu = byId("scenarios", HTMLSelectElement);
  /** @type {Catalogue["scenarios"]} */
  #shipped = [];
  /** @type {number | undefined} */
  #endsMs;
  #settlingTimer = 0;
  #ask;

  /**
   * @param {(command: Command) => Promise<Result>} ask
   * @param {Guard} guard
   */
  constructor(ask, guard) {
    this.#ask = ask;
    byId("start-scenario", HTMLElement).onclick = onceOnly(() => this.#do({ type: "scenario", value: this.#menu.value }));
    byId("end-scenario", HTMLElement).onclick = async () => {
      const end = { type: "scenario", value: "off" };
      if (await guard.allows(end)) this.#do(end);
    };
    byId("healthy", HTMLElement).onclick = async () => {
      if (!(await guard.allows({ type: "subject" }))) return;
      for (const command of HEALTHY_PATIENT) if (!(await this.#do(command))) return;
    };
    byId("next-step", HTMLElement).onclick = onceOnly(() => this.#act("next"));
    byId("save-scenario", HTMLElement).onclick = () => {
      const { name, text } = this.#shipped[this.#menu.selectedIndex];
      download(`${name}.txt`, new Blob([text], { type: "text/plain" }));
    };
    const picker = byId("scenario-file", HTMLInputElement);
    byId("open-scenario", HTMLElement).onclick = () => picker.click();
    picker.onchange = async () => {
      const file = picker.files?.[0];
      if (file) await this.#open(file);
      // So that the same file can be opened again, once it is mended.
      picker.value = "";
    };
  }

  /** @param {Catalogue} catalogue */
  list({ scenarios }) {
    this.#shipped = scenarios;
    const chosen = this.#menu.value;
    this.#menu.replaceChildren(...scenarios.map(({ name, title }) => make("option", { value: name, selected: name === chosen }, title)));
  }

  /** @param {Step} step */
  show({ title, step, note = "", endsMs, actions = [] }) {
    this.#endsMs = endsMs;
    for (const id of ["step", "end-scenario"]) byId(id, HTMLElement).hidden = step === undefined;
    byId("scenario-choice", HTMLElement).hidden = step !== undefined;
    showText("scenario-title", title || "Your scenario");
    showText("step-name", capitalised(step ?? ""));
    showText("step-note", note);
    const treatments = Object.entries(TREATMENT_NAMES).filter(([name]) => actions.some((own) => own.toLowerCase() === name));
    const own = actions.filter((action) => !Object.hasOwn(TREATMENT_NAMES, action.toLowerCase().replace(/^no /, "")));
    showText("step-waits", treatments.length ? `It ${own.length ? "also " : ""}moves on with ${treatments.map(([, words]) => words).join(" or ")}.` : "");
    const buttons = own.map((value) => make("button", { onclick: onceOnly(() => this.#act(value)) }, capitalised(value)));
    byId("actions", HTMLElement).replaceChildren(...buttons);
    byId("next-step", HTMLElement).hidden = endsMs === undefined;
    this.#settle();
  }

  #settle() {
    const mark = (/** @type {string | null} */ value) => (byId("ways-on", HTMLElement).ariaDisabled = value);
    mark("true");
    clearTimeout(this.#settlingTimer);
    this.#settlingTimer = setTimeout(() => mark(null), SETTLING_MS);
  }

  /** @param {string} value */
  #act(value) {
    if (byId("ways-on", HTMLElement).ariaDisabled) return;
    this.#settle();
    this.#do({ type: "action", value });
  }

  /** @param {number} signalMs the time of the trace's newest point */
  countDown(signalMs) {
    const seconds = Math.max(0, Math.ceil(((this.#endsMs ?? 0) - signalMs) / 1000));
    showText("countdown", clockTime(seconds));
  }

  /** @param {File} file */
  async #open(file) {
    if (file.size > MOST_FILE_BYTES) return showText("scenario-fault", `${file.name} is too large for a scenario.`);
    const bytes = new Uint8Array(await file.arrayBuffer());
    const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()];
    const lines = new TextDecoder(encoding).decode(bytes).split(/\r\n|\r|\n/);
    for (const [index, line] of lines.entries()) {
      const value = cutToFit(line.trim());
      // Line 1 begins a new file, so it is sent even if it says nothing.
      if (index > 0 && (!value || value.startsWith("#"))) continue;
      if (!(await this.#do({ type: "line", number: index + 1, value }, `${file.name}, `))) return;
    }
    return this.#do({ type: "scenario" }, `${file.name}, `);
  }

  /**
   * A refusal stays in sight, since it may name a line to go and mend.
   * @param {Command} command
   */
  async #do(command, where = "") {
    const { ok, error } = await this.#ask(command);
    showText("scenario-fault", ok ? "" : `Not done: ${where}${error}.`);
    return ok;
  }
}

/** @param {string} line */
function cutToFit(line) {
  const { read } = new TextEncoder().encodeInto(line, new Uint8Array(SENT_BYTES));
  // A control character would take six bytes as JSON. The instrument refuses this mark in the same way.
  return line.slice(0, read).replace(/[^\t -\u{10ffff}]/u, "\ufffd").replace(/[^\t -\u{10ffff}]/gu, "");
}
