import { byId, make } from "./dom.js";
/** @import {Catalogue, ConditionInfo, Send, State} from "./protocol.js" */

/**
 * Words such as `rbbb lvh=70`, as names and values.
 * @param {string} words
 */
export function readFindings(words) {
  const pairs = words.split(" ").filter(Boolean).map((word) => word.split("="));
  return new Map(pairs.map(([name, value = "on"]) => [name, value]));
}

/** The diseases on top of the rhythm: a menu that adds one, and a row for each that is there. */
export class FindingList {
  #menu = byId("add-finding", HTMLSelectElement);
  #rows = byId("finding-rows", HTMLElement);
  /** The state's words, as names and values. @type {Map<string, string>} */
  #words = new Map();
  /** @type {string | undefined} */
  #shown;
  #send;

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
    this.#menu.onchange = () => {
      this.#change(this.#menu.value, "on");
      this.#menu.value = "";
    };
  }

  /** @param {Catalogue} catalogue */
  list({ findings }) {
    const groups = [...new Set(findings.map(({ group }) => group))].map((label) => {
      const own = findings.filter(({ group }) => group === label);
      return make("optgroup", { label }, ...own.map(({ name, title, summary }) => make("option", { value: name, title: summary }, title)));
    });
    this.#menu.replaceChildren(make("option", { value: "" }, "Add a finding…"), ...groups);
    this.#shown = undefined;
  }

  /**
   * @param {State} state
   * @param {ConditionInfo | undefined} condition
   * @param {Catalogue} catalogue
   */
  show({ findings = "" }, condition, catalogue) {
    byId("findings", HTMLElement).hidden = !condition?.group;
    if (findings === this.#shown) return;
    this.#shown = findings;
    this.#words = readFindings(findings);
    const focused = document.activeElement?.id;
    const rows = catalogue.findings.filter(({ name }) => this.#words.has(name)).map(({ name, title, summary, graded }) => {
      const remove = make("button", { ariaLabel: `Remove ${title}`, onclick: () => this.#change(name, "off") }, "×");
      const row = make("div", { className: "slider", title: summary }, make("span", {}, title), remove);
      if (name === "infarct") row.append(this.#choice("territory", catalogue.settings.territory.choices), this.#choice("stage", catalogue.stages));
      if (graded) row.append(this.#severity(name, title));
      return row;
    });
    this.#rows.replaceChildren(...rows);
    if (focused) document.getElementById(focused)?.focus();
  }

  /**
   * @param {string} name
   * @param {string} title
   */
  #severity(name, title) {
    const slider = make("input", { type: "range", id: `severity-${name}`, min: "1", max: "100", ariaLabel: `Severity of ${title}` });
    slider.value = this.#words.get(name) ?? "";
    slider.onchange = () => this.#change(name, slider.value);
    return slider;
  }

  /**
   * @param {string} name
   * @param {string[]} choices
   */
  #choice(name, choices) {
    const menu = make("select", { id: `infarct-${name}`, ariaLabel: `Infarct ${name}` }, ...choices.map((choice) => make("option", {}, choice)));
    menu.value = this.#words.get(name) ?? "";
    menu.onchange = () => this.#change(name, menu.value);
    return menu;
  }

  /**
   * @param {string} name
   * @param {string} value
   */
  #change(name, value) {
    const words = [...new Map(this.#words).set(name, value)].map((pair) => pair.join("="));
    this.#send({ type: "findings", value: words.join(" ") });
  }
}
