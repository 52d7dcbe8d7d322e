import { byId, showText, toast } from "./dom.js";
import { readFindings } from "./findings.js";
import { lookUp } from "./protocol.js";
import { isMonitored } from "./signals.js";
/** @import {Catalogue, Command, Send, SliderInfo, State} from "./protocol.js" */

/** Holds back the instructor's changes of rhythm, settings and findings, and sends them as one. */
export class Prepared {
  #switch = byId("prepare", HTMLInputElement);
  /** @type {string | null} */
  #condition = null;
  /** @type {Map<string, string | number>} */
  #settings = new Map();
  /** @type {Map<string, string>} */
  #findings = new Map();
  /** @type {{state: State, catalogue: Catalogue} | null} */
  #present = null;
  #send;
  #onChange;

  /**
   * @param {Send} send
   * @param {() => void} onChange
   */
  constructor(send, onChange) {
    this.#send = send;
    this.#onChange = onChange;
    this.#switch.onchange = byId("discard", HTMLElement).onclick = () => this.discard();
    byId("apply", HTMLElement).onclick = () => this.#apply();
  }

  /** Sends a command, unless it is one to be prepared. @type {Send} */
  take = async (command) => {
    if (!this.#switch.checked || !this.#hold(command)) return this.#send(command);
    this.#onChange();
    return true;
  };

  discard() {
    this.#forget();
    this.#onChange();
  }

  /**
   * The state as it would be with what is prepared.
   * @param {State} state
   * @param {Catalogue} catalogue
   * @returns {State}
   */
  preview(state, catalogue) {
    const before = this.#present?.state;
    if (state.signal !== before?.signal) this.#switch.checked = isMonitored(state.signal);
    // What was prepared for one patient is not for the next.
    if (state.signal !== before?.signal || state.firstPoint !== before.firstPoint || state.state === "stopped") this.#forget();
    this.#present = { state, catalogue };
    const next = { ...state, condition: this.#condition ?? state.condition, findings: this.#findingsAfter(state, catalogue) };
    const [{ signal, condition: old }, { condition }] = [lookUp(state, catalogue), lookUp(next, catalogue)];
    const sliders = condition?.sliders ?? [];
    this.#fitTo(sliders);
    const overruled = [...this.#settings.keys()].flatMap((name) => catalogue.settings[name].overrules);
    const settings = sliders.map(({ setting, default: usual }) => {
      const value = state.settings[setting];
      const wasMoved = value !== undefined && value !== old?.sliders.find((own) => own.setting === setting)?.default;
      const stays = !this.#condition || (wasMoved && signal?.keeps.includes(setting));
      const follows = overruled.includes(setting) && !(stays && wasMoved);
      return [setting, this.#settings.get(setting) ?? (follows ? null : stays ? value : usual)];
    });
    const titleOf = (/** @type {string} */ name) => catalogue.findings.find((own) => own.name === name)?.title ?? name;
    const changes = this.#pairs().map(([name, value]) => `${titleOf(name)} ${value}`);
    const pending = [...(this.#condition ? [condition?.title ?? this.#condition] : []), ...changes];
    showText("pending", pending.join(", "));
    byId("prepared", HTMLElement).hidden = !this.isPending;
    return { ...next, settings: Object.fromEntries(settings) };
  }

  /** Whether anything waits to be applied. */
  get isPending() {
    return Boolean(this.#condition) || this.#pairs().length > 0;
  }

  /**
   * Drops, with a word, what the rhythm cannot take.
   * @param {SliderInfo[]} sliders
   */
  #fitTo(sliders) {
    for (const [name, value] of this.#settings) {
      const slider = sliders.find(({ setting }) => setting === name);
      if (slider && (typeof value !== "number" || (value >= slider.min && value <= slider.max))) continue;
      this.#settings.delete(name);
      toast(`The prepared ${name} of ${value} was dropped: this rhythm ${slider ? `takes ${slider.min} to ${slider.max}` : "has none"}.`);
    }
  }

  /** @param {Command} command */
  #hold({ type, signal, condition, setting, value }) {
    const state = this.#present?.state;
    if (state?.state !== "running" && state?.state !== "paused") return false;
    if (type === "start" && condition && String(signal).toUpperCase() === state.signal) {
      this.#condition = String(condition);
    } else if (type === "set") {
      this.#settings.set(String(setting), value);
    } else if (type === "findings") {
      const [before, after] = [readFindings(state.findings ?? ""), readFindings(String(value))];
      const all = [...new Map([...this.#findings, ...after])];
      this.#findings = new Map(all.filter(([name, now]) => now !== (before.get(name) ?? "off")));
    } else {
      return false;
    }
    return true;
  }

  /**
   * @param {State} state
   * @param {Catalogue} catalogue
   */
  #findingsAfter({ findings = "" }, catalogue) {
    if (!this.#findings.size) return findings;
    const words = new Map([...readFindings(findings), ...this.#findings].map(([name, value]) => {
      const usual = catalogue.findings.find((own) => own.name === name)?.severity;
      return [name, value === "on" && usual ? String(usual) : value];
    }));
    const ofInfarct = words.has("infarct") ? [["territory", catalogue.settings.territory.choices[0]], ["stage", "acute"]] : [];
    const all = [...words, ...ofInfarct.filter(([name]) => !words.has(name))];
    return all.filter(([, value]) => value !== "off").map((pair) => pair.join("=")).join(" ");
  }

  #pairs() {
    return [...this.#settings, ...this.#findings];
  }

  #forget() {
    this.#condition = null;
    this.#settings.clear();
    this.#findings.clear();
  }

  async #apply() {
    const seconds = byId("over", HTMLSelectElement).value;
    const hasNumbers = this.#pairs().some(([name, value]) =>
      typeof value === "number" || this.#present?.catalogue.findings.some((own) => own.name === name && own.graded));
    const words = [this.#condition, ...this.#pairs().map((pair) => pair.join("=")), seconds && hasNumbers && `over=${seconds}`];
    if (await this.#send({ type: "change", value: words.filter(Boolean).join(" ") })) this.discard();
  }
}
