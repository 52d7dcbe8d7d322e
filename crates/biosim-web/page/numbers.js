import { byId, make } from "./dom.js";
import { laneStyle } from "./grid.js";
/** @import {Catalogue, Metrics} from "./protocol.js" */

/** Each metric's label, its decimals, and the lane whose colour it takes. @type {Record<string, [string, number, string]>} */
const READ_OUTS = {
  "hr": ["HR", 0, "II"],
  "rr": ["RR", 0, "II"],
  "pr": ["PR", 0, "II"],
  "qrs": ["QRS", 0, "II"],
  "qt": ["QT", 0, "II"],
  "qtc": ["QTc", 0, "II"],
  "p-mv": ["P", 2, "II"],
  "r-mv": ["R", 2, "II"],
  "t-mv": ["T", 2, "II"],
  "st": ["ST", 2, "II"],
  "rms": ["RMS", 2, "raw"],
  "envelope": ["Envelope", 2, "envelope"],
  "active-units": ["Motor units", 0, "raw"],
  "firing-rate": ["Firing", 1, "raw"],
  "excitation": ["Drive", 0, "raw"],
  "median-frequency": ["Median", 0, "raw"],
  "spo2": ["SpO₂", 0, "ppg"],
  "pi": ["PI", 1, "ppg"],
  "ac": ["Pulse", 1, "ppg"],
  "systole": ["Systole", 0, "ppg"],
  "diastole": ["Diastole", 0, "ppg"],
  "breathing-rate": ["Resp", 0, "resp"],
  "systolic": ["Art", 0, "abp"],
  "cvp": ["CVP", 0, "cvp"],
  "etco2": ["EtCO₂", 0, "co2"],
  "frequency": ["Frequency", 2, "wave"],
  "height": ["Height", 2, "wave"],
};

/** Each signal's large numbers and its small ones. @type {Record<string, [string[], string[]]>} */
const SHOWN_METRICS = {
  ECG: [["hr", "st"], ["rr", "pr", "qrs", "qt", "qtc", "p-mv", "r-mv", "t-mv"]],
  ECGSYN: [["hr"], ["rr", "p-mv", "r-mv", "t-mv"]],
  EMG: [["rms", "envelope"], ["active-units", "firing-rate", "excitation", "median-frequency"]],
  PPG: [["spo2", "hr", "pi"], ["rr", "ac", "systole", "diastole"]],
  RESP: [["breathing-rate"], []],
  WAVE: [["frequency"], ["height", "hr", "qrs", "r-mv", "t-mv"]],
  PLAYBACK: [["hr"], ["rr", "r-mv"]],
  PATIENT: [["hr", "spo2", "breathing-rate"], ["rr", "pr", "qrs", "qt", "qtc", "st", "r-mv", "pi"]],
  BEDSIDE: [["hr", "spo2", "systolic", "cvp", "etco2", "breathing-rate"], []],
};

/** At the bedside, the figures that follow a large one, each with what stands before it. @type {Record<string, [string, string][]>} */
const COMPANIONS = {
  spo2: [["Pulse ", "pulse-rate"]],
  systolic: [["/", "diastolic"], ["Mean ", "map"]],
};

/** What a monitor cannot measure with a lead off. */
const FROM_THE_ECG = ["hr", "rr", "pr", "qrs", "qt", "qtc", "p-mv", "r-mv", "t-mv", "st"];

/**
 * The figures that the traces bear out.
 * @param {Metrics} data
 * @param {string | null} signal
 * @returns {Metrics}
 */
export function measurable(data, signal) {
  if (!data["lead-off"]) return data;
  const hasOtherSensors = signal === "PATIENT" || signal === "BEDSIDE";
  return Object.fromEntries(Object.entries(data).filter(([name]) => name === "lead-off" || (hasOtherSensors && !FROM_THE_ECG.includes(name))));
}

/** The live figures beside the trace. */
export class Numbers {
  /** @type {Map<string, HTMLElement>} */
  #cells = new Map();
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map();

  /** The names of the large numbers. */
  get large() {
    return [...this.#rows].filter(([, row]) => row.parentElement?.id === "large-numbers").map(([metric]) => metric);
  }

  /**
   * @param {string} signal
   * @param {Catalogue} catalogue
   */
  arrange(signal, catalogue) {
    this.#cells.clear();
    this.#rows.clear();
    /** @param {string} metric */
    const cellOf = (metric) => {
      const cell = make("span", { id: `metric-${metric}` }, "--");
      this.#cells.set(metric, cell);
      return cell;
    };
    const [large, small] = SHOWN_METRICS[signal] ?? [["hr"], ["rr"]];
    /** @param {string} metric */
    const readOut = (metric) => {
      const [label, , lane] = READ_OUTS[metric];
      const { unit, summary } = catalogue.metrics[metric];
      const companions = ((signal === "BEDSIDE" && COMPANIONS[metric]) || []).map(([before, name]) =>
        make(before === "/" ? "span" : "small", {}, before, cellOf(name)));
      const figures = make("dd", {}, cellOf(metric), ...companions);
      const row = make("div", { title: summary, className: lane }, make("dt", {}, label, make("small", {}, unit)), figures);
      const { colour, height = 1 } = laneStyle(signal === "PPG" ? "ppg" : lane);
      row.style.color = colour;
      // At the bedside each stands beside its trace.
      row.style.setProperty("--height", String(height));
      this.#rows.set(metric, row);
      return row;
    };
    byId("large-numbers", HTMLElement).replaceChildren(...large.map(readOut));
    byId("small-numbers", HTMLElement).replaceChildren(...small.map(readOut));
  }

  /** @param {Metrics} data */
  show(data) {
    for (const [metric, cell] of this.#cells) {
      const text = data[metric]?.toFixed(READ_OUTS[metric]?.[1] ?? 0) ?? "--";
      cell.textContent = Number(text) === 0 ? text.replace("-", "") : text;
    }
  }

  /** @param {string[]} metrics those that are in alarm */
  mark(metrics) {
    for (const [metric, row] of this.#rows) row.classList.toggle("alarming", metrics.includes(metric));
  }
}
