import { byId, capitalised, clockTime, download, make } from "./dom.js";
import { POINTS_PER_S } from "./history.js";
import { recall, remember } from "./memory.js";
import { aboutSignal } from "./signals.js";
/** @import {Entry} from "./protocol.js" */

/** A shorter time with no pulse, as after adenosine, is no arrest. */
const LONGEST_PAUSE_MS = 4500;

/**
 * @param {string} treatment
 * @param {string} unit
 */
const atRate = (treatment, unit) => (/** @type {string} */ value) => (value === "0" ? `${treatment} stopped` : `${treatment} at ${value} ${unit}`);

/** Each kind of entry in words, from its value. @type {Record<string, (value: string) => string>} */
const ENTRY_WORDS = {
  "step": (name) => `Step: ${name}`,
  "action": (name) => (name === "next" ? "The instructor moves on" : `Done: ${name}`),
  "rhythm": (name) => `Rhythm: ${name === "normal" ? "Sinus rhythm" : aboutSignal("BEDSIDE")?.conditions.find((own) => own.name === name)?.title}`,
  "pulse": (value) => (value === "none" ? "The pulse is lost" : "The pulse returns"),
  "capture": (value) => (value === "none" ? "The pacer no longer drives the heart" : "The pacer captures"),
  "shock": (kind) => `${capitalised(kind)} shock`,
  "sync": (value) => (value === "0" ? "Sync off" : "Sync on: a shock now waits for an R wave"),
  "cpr": atRate("Compressions", "a minute"),
  "ventilation": atRate("Ventilation", "a minute"),
  "pacer-rate": atRate("Pacing", "a minute"),
  "pacer-current": (mA) => `Pacer's current set to ${mA} mA`,
  "cuff": (value) => (value === "none" ? "The cuff finds no pressure" : `Cuff pressure ${value} mmHg`),
  "end": () => "End",
};

/**
 * The times from which something is so, each with the time until which it is.
 * @param {Entry[]} entries
 * @param {string} kind
 * @param {(value: string) => boolean} isSo
 * @param {number} endMs
 */
function spansOf(entries, kind, isSo, endMs) {
  const own = entries.filter(({ event }) => event === kind);
  return own.flatMap(({ ms, value }, index) => (isSo(value) ? [[ms, own[index + 1]?.ms ?? endMs]] : []));
}

/**
 * The figures of a debriefing, as pairs of a name and a value. The delays count from the first arrest.
 * @param {Entry[]} entries
 * @param {number} endMs
 */
function figuresOf(entries, endMs) {
  const isShock = (/** @type {Entry} */ { event }) => event === "shock";
  const shocks = entries.filter(isShock).map(({ ms }) => ms);
  const arrests = spansOf(entries, "pulse", (value) => value === "none", endMs)
    .filter(([from, to]) => to - from > LONGEST_PAUSE_MS || shocks.some((ms) => ms > from && ms <= to));
  if (!arrests.length) return [["Cardiac arrest", "none"]];
  const compressions = spansOf(entries, "cpr", (value) => value !== "0", endMs);
  const overlaps = arrests.flatMap(([from, to]) => compressions.map(([start, stop]) => [Math.max(from, start), Math.min(to, stop)]));
  const given = overlaps.filter(([from, to]) => to > from);
  const lengthMs = (/** @type {number[][]} */ spans) => spans.reduce((sum, [from, to]) => sum + to - from, 0);
  const [[arrestMs]] = arrests;
  const delay = (/** @type {number | undefined} */ ms) => (ms === undefined ? "none was given" : `${Math.round((ms - arrestMs) / 1000)} s`);
  return [
    ["Time without a pulse", clockTime(Math.round(lengthMs(arrests) / 1000))],
    ["Delay to the first compression", delay(given[0]?.[0])],
    ["Delay to the first shock", delay(shocks.find((ms) => ms > arrestMs))],
    ["Share of that time with compressions", `${Math.round((100 * lengthMs(given)) / lengthMs(arrests))} %`],
  ];
}

/** What happened in a scenario and what was done, for its debriefing. */
export class ScenarioLog {
  /** The number of the trace's newest point. */
  point = 0;
  /** The title of the scenario that is playing. */
  title = "";
  /** A board sends only the latest entries, so this tab keeps the rest. @type {{title: string, entries: Entry[]}} */
  #kept = recall("sessionStorage", "record") ?? { title: "", entries: [] };
  #button = byId("open-record", HTMLButtonElement);

  constructor() {
    this.#button.disabled = !this.#kept.entries.length;
    this.#button.onclick = () => {
      const { title, figures, lines } = this.#summary();
      const row = (/** @type {string[]} */ [first, second]) => make("tr", {}, make("th", {}, first), make("td", {}, second));
      byId("record-title", HTMLElement).textContent = title;
      byId("record-figures", HTMLElement).replaceChildren(...figures.map(row));
      byId("record-lines", HTMLElement).replaceChildren(...lines.map(row));
      byId("record-dialog", HTMLDialogElement).showModal();
    };
    byId("save-record", HTMLElement).onclick = () => {
      const { title, figures, lines } = this.#summary();
      const text = [`Log: ${title}`, "", ...figures.map((pair) => pair.join(": ")), "", ...lines.map((pair) => pair.join("  ")), ""];
      download("biosim-log.txt", new Blob([text.join("\n")], { type: "text/plain;charset=utf-8" }));
    };
  }

  /** @param {Entry} entry */
  add(entry) {
    const { title, entries } = this.#kept;
    const isTheSame = entries[0]?.firstPoint === entry.firstPoint;
    // After a reconnection, the instrument sends again what it has.
    const earlier = isTheSame ? entries.filter(({ number }) => number < entry.number) : [];
    this.#kept = { title: this.title || (isTheSame ? title : ""), entries: [...earlier, entry] };
    remember("sessionStorage", "record", this.#kept);
    this.#button.disabled = false;
  }

  #summary() {
    const { title, entries } = this.#kept;
    const last = entries[entries.length - 1];
    const endMs = last.event === "end" ? last.ms : Math.max(last.ms, (1000 * (this.point - last.firstPoint)) / POINTS_PER_S);
    const missing = last.number + 1 - entries.length;
    return {
      title: title || "A bedside patient",
      figures: missing ? [["Entries that the instrument no longer had", `${missing}, so there are no figures`]] : figuresOf(entries, endMs),
      lines: entries.map(({ ms, event, value }) => [clockTime(ms / 1000), ENTRY_WORDS[event]?.(value) ?? `${event} ${value}`]),
    };
  }
}
