import { byId, make } from "./dom.js";
import { aboutSignal } from "./signals.js";
/** @import {Catalogue, Metrics} from "./protocol.js" */

/** At the bedside, the figures that follow a large one, each with what stands before it. @type {Record<string, [string, string][]>} */
const COMPANIONS = {
  spo2: [["Pulse ", "pulse-rate"]],
  systolic: [["/", "diastolic"], ["Mean ", "map"]],
};

/**
 * The figures that the traces bear out.
 * @param {Metrics} data
 * @param {string | null} signal
 * @returns {Metrics}
 */
export function measurable(data, signal) {
  if (!data["lead-off"]) return data;
  // It is the first lane that comes off, and with it whatever is drawn over that.
  const [first, ...others] = aboutSignal(signal)?.lanes ?? [];
  const stillMeasured = others.filter(({ over }) => over !== first.name).flatMap(({ metrics }) => metrics);
  return Object.fromEntries(Object.entries(data).filter(([name]) => name === "lead-off" || stillMeasured.includes(name)));}

/** The live figures beside the trace. */
export class Numbers {
  /** @type {Map<string, HTMLElement>} */
  #cells = new Map();
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map();
  /** @type {Catalogue["metrics"]} */
  #metrics = {};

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
    this.#metrics = catalogue.metrics;
    const { headline = [], details = [], lanes = [], monitored = false } = aboutSignal(signal) ?? {};
    /** @param {string} metric */
    const readOut = (metric) => {
      const { name: lane, colour, height } = lanes.find(({ metrics }) => metrics.includes(metric)) ?? lanes[0];
      const { label, unit, summary } = catalogue.metrics[metric];
      const companions = ((monitored && COMPANIONS[metric]) || []).map(([before, name]) =>
        make(before === "/" ? "span" : "small", {}, before, cellOf(name)));
      const figures = make("dd", {}, cellOf(metric), ...companions);
      const row = make("div", { title: summary, className: lane }, make("dt", {}, label, make("small", {}, unit)), figures);
      row.style.color = colour;
      // At the bedside each stands beside its trace.
      row.style.setProperty("--height", String(height));
      this.#rows.set(metric, row);
      return row;
    };
    byId("large-numbers", HTMLElement).replaceChildren(...headline.map(readOut));
    byId("small-numbers", HTMLElement).replaceChildren(...details.map(readOut));
  }

  /** @param {Metrics} data */
  show(data) {
    for (const [metric, cell] of this.#cells) {
      const text = data[metric]?.toFixed(this.#metrics[metric].decimals) ?? "--";
      cell.textContent = Number(text) === 0 ? text.replace("-", "") : text;
    }
  }

  /** @param {string[]} metrics those that are in alarm */
  mark(metrics) {
    for (const [metric, row] of this.#rows) row.classList.toggle("alarming", metrics.includes(metric));
  }
}
