import { byId, showText } from "./dom.js";
/** @import {Command, Send} from "./protocol.js" */

/** What each command would do to a scenario or to an arrest. @type {Record<string, string>} */
const LOSSES = {
  start: "Another signal ends the scenario and this patient.",
  stop: "Stop ends the scenario, and the patient cannot go on from here. Pause loses nothing.",
  reset: "Reset returns every setting to its default at once. That ends each treatment, and may bring back the pulse.",
  subject: "Another person starts afresh, and what has happened to this one is lost.",
  scenario: "The scenario's steps end here. The patient stays as they are, and the log is kept.",
};

/** Asks before a command that would end a scenario, or cure or lose a patient in arrest. */
export class Guard {
  hasScenario = false;
  isInArrest = false;
  #dialog = byId("guard", HTMLDialogElement);
  #send;

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
  }

  /** @type {Send} */
  take = async (command) => (await this.allows(command)) && this.#send(command);

  /**
   * @param {Command} command
   * @returns {Promise<boolean>}
   */
  async allows({ type, condition }) {
    // A rhythm's button is a choice about this patient.
    const loss = type === "start" && condition ? undefined : LOSSES[type];
    if (!loss || !(this.hasScenario || this.isInArrest)) return true;
    showText("guard-text", loss);
    this.#dialog.returnValue = "";
    this.#dialog.showModal();
    await new Promise((resolve) => (this.#dialog.onclose = resolve));
    return this.#dialog.returnValue === "yes";
  }
}
