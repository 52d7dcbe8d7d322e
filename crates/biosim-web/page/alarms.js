import { byId, make, showPressed, showText } from "./dom.js";
/** @import {Numbers} from "./numbers.js" */
/** @import {Metrics} from "./protocol.js" */
/** @import {Sound} from "./sound.js" */

/** @typedef {{metric: string, text: string, priority: "high" | "medium" | "low"}} Alarm */

/**
 * Each figure's limits. `urgent` is how far beyond one an alarm has high priority, and `lost` is
 * the alarm when there is no figure. None names a rhythm, which is for the student to do.
 * @type {Record<string, {label: string, low: number, high: number, urgent: number, lost?: Omit<Alarm, "metric">, zero?: string}>}
 */
const LIMITS = {
  "hr": { label: "Heart rate", low: 50, high: 120, urgent: 15, lost: { text: "No heart rate", priority: "high" }, zero: "No heartbeat" },
  "spo2": { label: "SpO₂", low: 90, high: 100, urgent: 8, lost: { text: "No SpO₂ signal", priority: "low" } },
  "systolic": { label: "Systolic pressure", low: 90, high: 180, urgent: 20, lost: { text: "No arterial pulse", priority: "high" } },
  "etco2": { label: "EtCO₂", low: 25, high: 50, urgent: 20 },
  "breathing-rate": { label: "Breathing rate", low: 8, high: 30, urgent: Infinity, zero: "Apnoea" },
};

/** From the most urgent: when each beep of a burst comes, its pitch, and how often the burst repeats. */
const PRIORITIES = {
  high: { beepsS: [0, 0.18, 0.36, 0.72, 0.9], hz: 960, everyMs: 4000 },
  medium: { beepsS: [0, 0.3, 0.6], hz: 660, everyMs: 9000 },
  low: { beepsS: [0], hz: 440, everyMs: 20000 },
};
/** A figure must be out for this many sets of metrics, which come four times a second. */
const DELAY_READINGS = 8;
const SILENCED_MS = 120000;

/**
 * @param {string} metric
 * @param {Metrics} data
 * @returns {Alarm | null}
 */
function alarmOf(metric, data) {
  const { label, low, high, urgent, lost, zero } = LIMITS[metric];
  if (!(metric in data)) {
    if (metric === "hr" && data["lead-off"]) return { metric, text: "Leads off", priority: "medium" };
    // With no mean either, the line is not connected.
    return lost && (metric !== "systolic" || "map" in data) ? { metric, ...lost } : null;
  }
  const value = Math.round(data[metric]);
  if (value === 0 && zero) return { metric, text: zero, priority: "high" };
  const beyond = Math.max(low - value, value - high);
  return beyond > 0 ? { metric, text: `${label} ${value < low ? "low" : "high"}`, priority: beyond > urgent ? "high" : "medium" } : null;
}

/** This screen's own alarms: their limits, their banner and their sound. */
export class Alarms {
  /** For how many readings each figure has been out. @type {Map<string, number>} */
  #outFor = new Map();
  /** @type {string[]} */
  #silenced = [];
  #silencedUntilMs = 0;
  #lastBurst = { priority: "", ms: 0 };
  /** @type {Alarm[]} */
  #sounding = [];
  #numbers;
  #sound;

  /**
   * @param {Numbers} numbers
   * @param {Sound} sound
   */
  constructor(numbers, sound) {
    this.#numbers = numbers;
    this.#sound = sound;
    byId("silence", HTMLElement).onclick = () => {
      this.#silenced = this.#sounding.map(({ metric }) => metric);
      this.#silencedUntilMs = performance.now() + SILENCED_MS;
    };
    byId("limits", HTMLElement).onclick = () => byId("limits-dialog", HTMLDialogElement).showModal();
    const rows = Object.values(LIMITS).map((limits) =>
      make("tr", {}, make("th", {}, limits.label), ...(/** @type {const} */ (["low", "high"])).map((end) => {
        const field = make("input", { type: "number", min: "0", max: "350", value: String(limits[end]), ariaLabel: `${limits.label}, ${end} limit` });
        field.onchange = () => {
          const [low, high] = end === "low" ? [field.valueAsNumber, limits.high] : [limits.low, field.valueAsNumber];
          if (field.reportValidity() && low < high) limits[end] = field.valueAsNumber;
          field.value = String(limits[end]);
        };
        return make("td", {}, field);
      })));
    byId("limit-rows", HTMLElement).replaceChildren(...rows);
  }

  /** @param {Metrics | null} data `null` while no patient is running */
  check(data) {
    const watched = this.#numbers.large.filter((metric) => metric in LIMITS);
    const alarms = watched.flatMap((metric) => {
      const alarm = data && alarmOf(metric, data);
      const readings = alarm ? (this.#outFor.get(metric) ?? 0) + 1 : 0;
      this.#outFor.set(metric, readings);
      return alarm && readings >= DELAY_READINGS ? [alarm] : [];
    });
    const order = Object.keys(PRIORITIES);
    this.#sounding = alarms.sort((first, second) => order.indexOf(first.priority) - order.indexOf(second.priority));
    showText("alarm", alarms.map(({ text }) => text).join("  ·  "));
    byId("alarm-bar", HTMLElement).className = alarms[0]?.priority ?? "";
    this.#numbers.mark(alarms.map(({ metric }) => metric));
    this.#makeSound();
  }

  /** An alarm that begins during a silence is heard. */
  #makeSound() {
    const nowMs = performance.now();
    this.#silenced = this.#silenced.filter((own) => nowMs < this.#silencedUntilMs && this.#sounding.some(({ metric }) => metric === own));
    const priority = this.#sounding.find(({ metric }) => !this.#silenced.includes(metric))?.priority;
    const button = byId("silence", HTMLElement);
    button.hidden = !this.#sounding.length || !this.#sound.isOn;
    showPressed(button, !priority);
    if (!priority || !this.#sound.isOn) return;
    const { beepsS, hz, everyMs } = PRIORITIES[priority];
    if (priority === this.#lastBurst.priority && nowMs < this.#lastBurst.ms + everyMs) return;
    this.#lastBurst = { priority, ms: nowMs };
    for (const afterS of beepsS) this.#sound.beep(hz, { afterS, seconds: 0.11, volume: 0.25, timbre: "triangle" });
  }
}
