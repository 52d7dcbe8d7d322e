import { byId, make } from "./dom.js";
import { laneStyle } from "./grid.js";
/** @import {Catalogue} from "./protocol.js" */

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
};

/** The live figures beside the trace. */
export class Numbers {
  /** @type {Map<string, HTMLElement>} */
  #cells = new Map();

  /**
   * @param {string} signal
   * @param {Catalogue} catalogue
   */
  arrange(signal, catalogue) {
    this.#cells.clear();
    const [large, small] = SHOWN_METRICS[signal] ?? [["hr"], ["rr"]];
    /** @param {string} metric */
    const readOut = (metric) => {
      const [label, , lane] = READ_OUTS[metric];
      const { unit, summary } = catalogue.metrics[metric];
      const cell = make("dd", { id: `metric-${metric}` }, "--");
      this.#cells.set(metric, cell);
      const row = make("div", { title: summary }, make("dt", {}, label, make("small", {}, unit)), cell);
      row.style.color = laneStyle(signal === "PPG" ? "ppg" : lane).colour;
      return row;
    };
    byId("large-numbers", HTMLElement).replaceChildren(...large.map(readOut));
    byId("small-numbers", HTMLElement).replaceChildren(...small.map(readOut));
  }

  /** @param {Record<string, number>} data */
  show(data) {
    for (const [metric, cell] of this.#cells) {
      const text = data[metric]?.toFixed(READ_OUTS[metric][1]) ?? "--";
      cell.textContent = Number(text) === 0 ? text.replace("-", "") : text;
    }
  }
}
