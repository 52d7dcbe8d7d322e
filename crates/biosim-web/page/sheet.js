import { byId, download } from "./dom.js";
/** @import {Send, SheetPart} from "./protocol.js" */

const LEAD_NAMES = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];
/** The paper, in millimetres. */
const PAPER = { width: 270, height: 150, left: 15, firstRow: 25, rowHeight: 35, perSecond: 25, perMv: 10 };
const PX_PER_MM = 8;

/** A twelve-lead ECG on paper: four columns of 2.5 s, over ten seconds of lead II. */
export class Sheet {
  /** @type {number[][]} */
  #leads = [];
  #canvas = byId("sheet", HTMLCanvasElement);

  /** @param {Send} send */
  constructor(send) {
    byId("twelve-leads", HTMLElement).onclick = () => send({ type: "twelve-leads" });
    byId("save-sheet", HTMLElement).onclick = () => this.#canvas.toBlob((picture) => picture && download("biosim-twelve-leads.png", picture));
  }

  /** @param {SheetPart} part */
  add({ first, frames, rate, values }) {
    this.#leads = values.map((samples, lead) => (first ? this.#leads[lead].concat(samples) : samples));
    const pen = this.#canvas.getContext("2d");
    if (!pen || this.#leads[0].length < frames) return;
    Object.assign(this.#canvas, { width: PAPER.width * PX_PER_MM, height: PAPER.height * PX_PER_MM });
    pen.scale(PX_PER_MM, PX_PER_MM);
    drawPaper(pen);
    const quarter = frames / 4;
    LEAD_NAMES.forEach((_, lead) => this.#drawLead(pen, { lead, row: lead % 3, first: Math.floor(lead / 3) * quarter, count: quarter, rate }));
    this.#drawLead(pen, { lead: 1, row: 3, first: 0, count: frames, rate });
    byId("sheet-dialog", HTMLDialogElement).showModal();
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {{lead: number, row: number, first: number, count: number, rate: number}} piece
   */
  #drawLead(pen, { lead, row, first, count, rate }) {
    const baseline = PAPER.firstRow + row * PAPER.rowHeight;
    const xOf = (/** @type {number} */ frame) => PAPER.left + (frame / rate) * PAPER.perSecond;
    pen.beginPath();
    if (first === 0) {
      // The calibration pulse: 1 mV for 200 ms.
      for (const [x, mv] of [[3, 0], [5, 0], [5, 1], [10, 1], [10, 0], [12, 0]]) pen.lineTo(x, baseline - mv * PAPER.perMv);
      pen.stroke();
      pen.beginPath();
    }
    for (let frame = first; frame < first + count - 3; frame++) pen.lineTo(xOf(frame), baseline - this.#leads[lead][frame] * PAPER.perMv);
    pen.stroke();
    pen.fillText(LEAD_NAMES[lead], xOf(first) + 1, baseline - 12);
  }
}

/** @param {CanvasRenderingContext2D} pen */
function drawPaper(pen) {
  pen.fillStyle = "#fff8f6";
  pen.fillRect(0, 0, PAPER.width, PAPER.height);
  for (const { step, thickness, colour } of [{ step: 1, thickness: 0.125, colour: "#f8d9d5" }, { step: 5, thickness: 0.25, colour: "#eea9a2" }]) {
    pen.fillStyle = colour;
    for (let x = 0; x < PAPER.width; x += step) pen.fillRect(x, 0, thickness, PAPER.height);
    for (let y = 0; y < PAPER.height; y += step) pen.fillRect(0, y, PAPER.width, thickness);
  }
  Object.assign(pen, { fillStyle: "#111", strokeStyle: "#111", lineWidth: 0.28, lineJoin: "round", font: "600 3.4px system-ui, sans-serif" });
  pen.fillText("25 mm/s    10 mm/mV    Simulated: not for diagnosis", PAPER.left, PAPER.height - 3);
}
