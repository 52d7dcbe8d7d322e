import { Chooser } from "./chooser.js";
import { byId, showPressed, toast } from "./dom.js";
import { embeddedCode } from "./embedded.js";
import { FindingList } from "./findings.js";
import { Prepared } from "./prepared.js";
import { lookUp } from "./protocol.js";
import { Rescue } from "./rescue.js";
import { Sliders } from "./sliders.js";
/** @import {Catalogue, Send, State} from "./protocol.js" */

/** The instructor's side of the page, which shows the state with whatever is prepared laid over it. */
export class Controls {
  /** @type {{state: State, catalogue: Catalogue} | null} */
  #present = null;
  #arrangedFor = "";
  #prepared;
  #chooser;
  #findings;
  #sliders;
  #rescue;

  /** @param {Send} send */
  constructor(send) {
    this.#prepared = new Prepared(send, () => this.#draw());
    this.#chooser = new Chooser(this.#prepared.take);
    this.#findings = new FindingList(this.#prepared.take);
    this.#sliders = new Sliders(this.#prepared.take);
    this.#rescue = new Rescue(send);
    byId("reveal", HTMLElement).onclick = () => send({ type: this.#present?.state.revealed ? "conceal" : "reveal" });
    const studentsPage = embeddedCode ? `${location.href.split("#")[0]}#student` : "/student";
    byId("open-student", HTMLElement).onclick = () => open(studentsPage, "biosim-student", "popup,width=1100,height=700");
  }

  /** @param {Catalogue} catalogue */
  list(catalogue) {
    this.#chooser.listSignals(catalogue);
    this.#findings.list(catalogue);
    this.#arrangedFor = "";
  }

  /**
   * @param {State} state
   * @param {Catalogue} catalogue
   */
  show(state, catalogue) {
    if (state.skippedChange && state.skippedChange !== this.#present?.state.skippedChange) toast(`A change was left out: ${state.skippedChange}.`);
    this.#present = { state, catalogue };
    this.#rescue.show(state);
    showPressed(byId("reveal", HTMLElement), Boolean(state.revealed));
    this.#draw();
  }

  #draw() {
    if (!this.#present) return;
    const { catalogue } = this.#present;
    const state = this.#prepared.preview(this.#present.state, catalogue);
    const { condition } = lookUp(state, catalogue);
    this.#chooser.show(state, catalogue);
    const key = `${state.signal} ${state.condition}`;
    if (key !== this.#arrangedFor) this.#sliders.arrange(condition, catalogue, state);
    this.#arrangedFor = key;
    this.#sliders.show(state);
    this.#findings.show(state, condition, catalogue);
  }
}
