/**
 * @typedef {{name: string, unit: string, min: number, max: number}} Lane
 * @typedef {{type: "state", state: string, signal: string | null, condition: string | null,
 *   output: string | null, locked: boolean, firstPoint: number, lanes: Lane[], subject?: number, findings?: string,
 *   settings: Record<string, number | string | null>}} State
 * @typedef {{type: "batch", first: number, rate: number, values: number[][]}} Batch
 * @typedef {{type: "status", clients: number, maxClients: number, underruns: number, clipped: number}} Status
 * @typedef {State | Batch | Status | {type: "metrics", data: Record<string, number>}
 *   | {type: "gap", lostMs: number} | {type: "signal"}} News
 * @typedef {{type: "result", ok: boolean, error?: string}} Result
 * @typedef {Record<string, string | number>} Command
 * @typedef {(command: Command) => Promise<boolean>} Send
 *
 * @typedef {{setting: string, min: number, max: number}} SliderInfo
 * @typedef {{name: string, summary: string, title?: string, group?: string, sliders: SliderInfo[]}} ConditionInfo
 * @typedef {{summary: string, unit: string, choices: string[], whole: boolean}} SettingInfo
 * @typedef {{signals: {name: string, summary: string, subjects: boolean, conditions: ConditionInfo[]}[],
 *   findings: {name: string, title: string, group: string, summary: string, graded: boolean}[], stages: string[],
 *   settings: Record<string, SettingInfo>, metrics: Record<string, {summary: string, unit: string}>}} Catalogue
 */

/** The server sends its status every second, so this much silence means that it is gone. */
const SILENCE_MS = 4000;
const RETRY_MS = 1000;

/** A WebSocket to the instrument that comes back by itself. */
export class Link {
  /** @type {WebSocket | null} */
  #socket = null;
  /** Commands are answered in order. @type {((result: Result) => void)[]} */
  #waiting = [];
  #silenceTimer = 0;
  #listener;

  /** @param {{opened(catalogue: Catalogue): void, heard(news: News): void, closed(isFull: boolean): void}} listener */
  constructor(listener) {
    this.#listener = listener;
  }

  async connect() {
    try {
      /** @type {Status} */
      const status = await getJson("api/status");
      if (status.clients >= status.maxClients) return this.#retry(true);
      // Asked for each time, since the instrument may have come back as another version.
      this.#open(await getJson("api/catalogue"));
    } catch {
      this.#retry(false);
    }
  }

  /**
   * @param {Command} command
   * @returns {Promise<Result>}
   */
  ask(command) {
    return new Promise((resolve) => {
      if (this.#socket?.readyState !== WebSocket.OPEN) return resolve(NOT_CONNECTED);
      this.#waiting.push(resolve);
      this.#socket.send(JSON.stringify(command));
    });
  }

  /** @param {Catalogue} catalogue */
  #open(catalogue) {
    const socket = new WebSocket(`ws://${location.host}/ws`);
    this.#socket = socket;
    this.#expectNews();
    socket.onclose = () => this.#drop();
    socket.onopen = () => {
      this.ask({ type: "subscribe", stream: "batches" });
      this.#listener.opened(catalogue);
    };
    socket.onmessage = ({ data }) => {
      this.#expectNews();
      /** @type {News | Result} */
      const message = JSON.parse(data);
      if (message.type === "result") this.#waiting.shift()?.(message);
      else this.#listener.heard(message);
    };
  }

  #expectNews() {
    clearTimeout(this.#silenceTimer);
    this.#silenceTimer = setTimeout(() => this.#drop(), SILENCE_MS);
  }

  #drop() {
    clearTimeout(this.#silenceTimer);
    if (this.#socket) Object.assign(this.#socket, { onclose: null, onmessage: null, onopen: null }).close();
    this.#socket = null;
    for (const resolve of this.#waiting.splice(0)) resolve(NOT_CONNECTED);
    this.#retry(false);
  }

  /** @param {boolean} isFull */
  #retry(isFull) {
    this.#listener.closed(isFull);
    // At odd times, so that a class of phones does not knock all at once.
    setTimeout(() => this.connect(), RETRY_MS * (0.5 + Math.random()));
  }
}

/** @type {Result} */
const NOT_CONNECTED = { type: "result", ok: false, error: "the instrument is not connected" };

/** @param {string} path */
async function getJson(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(SILENCE_MS) });
  return response.json();
}
