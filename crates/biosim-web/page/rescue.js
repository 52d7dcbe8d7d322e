import { byId, showPressed } from "./dom.js";
import { isMonitored } from "./signals.js";
/** @import {Send, State} from "./protocol.js" */

/** Each button's setting, and the value that turns it on. */
const TREATMENTS = [
  { id: "cpr", setting: "cpr", usual: 110 },
  { id: "ventilate", setting: "ventilation", usual: 12 },
  { id: "pace", setting: "pacer-rate", usual: 70 },
];

/** What the students do to the patient. These act at once, and are never prepared. */
export class Rescue {
  /** @param {Send} send */
  constructor(send) {
    for (const { id, setting, usual } of TREATMENTS) {
      const button = byId(id, HTMLElement);
      button.onclick = () => send({ type: "set", setting, value: button.ariaPressed === "true" ? 0 : usual });
    }
    byId("shock", HTMLElement).onclick = () => send({ type: "shock" });
    for (const setting of ["pacer-rate", "pacer-current"]) {
      const field = byId(setting, HTMLInputElement);
      field.onchange = () => field.reportValidity() && send({ type: "set", setting, value: field.valueAsNumber });
    }
  }

  /** @param {State} state */
  show({ signal, settings }) {
    byId("rescue", HTMLElement).hidden = !isMonitored(signal);
    for (const { id, setting } of TREATMENTS) showPressed(byId(id, HTMLElement), Boolean(settings[setting]));
    byId("pacer", HTMLElement).hidden = !settings["pacer-rate"];
    for (const setting of ["pacer-rate", "pacer-current"]) {
      const field = byId(setting, HTMLInputElement);
      if (document.activeElement !== field) field.value = String(settings[setting] ?? "");
    }
  }
}
