/** @import {Batch, Lane} from "./protocol.js" */

export const POINTS_PER_S = 400;
const KEPT_POINTS = 60 * POINTS_PER_S;

/** The last minute of one run of a signal. Points go by the server's numbers; one that never came is NaN. */
export class Recording {
  /**
   * @param {string} title
   * @param {Lane[]} lanes
   */
  constructor(title, lanes) {
    this.title = title;
    this.lanes = lanes;
    this.rings = lanes.map(() => new Float32Array(KEPT_POINTS));
    /** The number of the first point that came, of the oldest that is kept, and of the next to come. */
    this.origin = this.start = this.end = 0;
  }

  get isEmpty() {
    return this.start === this.end;
  }

  /** @param {Batch} batch */
  add({ first, values }) {
    if (this.isEmpty) this.origin = this.start = this.end = first;
    const end = first + values[0].length;
    this.rings.forEach((ring, lane) => {
      for (let point = Math.max(this.end, end - KEPT_POINTS); point < end; point++) {
        ring[point % KEPT_POINTS] = values[lane][point - first] ?? NaN;
      }
    });
    this.end = end;
    this.start = Math.max(this.start, end - KEPT_POINTS);
  }

  /**
   * @param {number} lane
   * @param {number} point
   */
  value(lane, point) {
    return point >= this.start && point < this.end ? this.rings[lane][point % KEPT_POINTS] : NaN;
  }

  copy() {
    return Object.assign(new Recording("", []), this, { rings: this.rings.map((ring) => ring.slice()) });
  }

  /** A point that was lost is a row with empty cells. */
  toCsv() {
    const names = this.lanes.map(({ name, unit }) => (unit ? `${name}_${unit}` : name));
    const rows = [["time_s", ...names].join(",")];
    for (let point = this.start; point < this.end; point++) {
      const values = this.lanes.map((_, lane) => this.value(lane, point));
      const cells = values.map((value) => (Number.isNaN(value) ? "" : value.toFixed(4)));
      rows.push([((point - this.start) / POINTS_PER_S).toFixed(4), ...cells].join(","));
    }
    return rows.join("\n") + "\n";
  }
}
