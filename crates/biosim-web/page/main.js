import { Chooser } from "./chooser.js";
import { byId, toast } from "./dom.js";
import { FindingList } from "./findings.js";
import { Recording } from "./history.js";
import { Numbers } from "./numbers.js";
import { Link } from "./protocol.js";
import { Scope } from "./scope.js";
import { Sliders } from "./sliders.js";
import { Tools } from "./tools.js";
/** @import {Catalogue, News, Send, State, Status} from "./protocol.js" */

/** @type {Catalogue} */
let catalogue;
/** What the page shows now; `null` until the instrument has said. @type {State | null} */
let shownState = null;
/** @type {Status | null} */
let lastStatus = null;
/** The PIN that last worked, to unlock again after a reconnection. */
let knownPin = "";

const link = new Link({ opened, heard, closed: showDisconnected });

/** @type {Send} */
async function send(command) {
  const { ok, error = "" } = await link.ask(command);
  if (!ok) toast(`Not done: ${error}.`);
  return ok;
}

const scope = new Scope(byId("trace", HTMLCanvasElement));
const tools = new Tools(scope);
const numbers = new Numbers();
const chooser = new Chooser(send);
const findingList = new FindingList(send);
const sliders = new Sliders(send);

/** @param {Catalogue} fresh */
async function opened(fresh) {
  catalogue = fresh;
  chooser.listSignals(catalogue);
  findingList.list(catalogue);
  if (knownPin && !(await send({ type: "unlock", pin: knownPin }))) knownPin = "";
}

/** @param {News} news */
function heard(news) {
  if (news.type === "state") showState(news);
  else if (news.type === "batch") scope.recording.add(news);
  else if (news.type === "metrics") numbers.show(news.data);
  else if (news.type === "status") showStatus(news);
  else if (news.type === "gap") toast(`This connection fell behind, and lost ${(news.lostMs / 1000).toFixed(1)} s of the trace.`);
}

/** @param {State} state */
function showState(state) {
  const before = shownState;
  shownState = state;
  const hasStarted = state.state === "running" || state.state === "paused";
  const isNewSignal = state.signal !== before?.signal;
  const hasSubjects = catalogue.signals.some(({ name, subjects }) => subjects && name.toUpperCase() === state.signal);
  const who = hasSubjects && state.subject !== undefined ? ` · person ${state.subject}` : "";
  const disease = state.findings && ["ECG", "PATIENT"].includes(state.signal ?? "") ? ` · ${state.findings}` : "";
  const title = state.signal ? `${state.signal} · ${state.condition}${disease}${who}` : "";
  if (isNewSignal || state.firstPoint !== before?.firstPoint) scope.recording = new Recording(title, state.lanes);
  // A trace that has stopped keeps the name and the scale that it was played under.
  if (hasStarted || scope.recording.isEmpty) Object.assign(scope.recording, { title, lanes: state.lanes });
  if (!hasStarted || state.firstPoint !== before?.firstPoint) numbers.show({});
  if (isNewSignal) {
    numbers.arrange(state.signal ?? "PATIENT", catalogue);
    tools.suitWindowTo(state.signal);
  }
  const condition = chooser.show(state, catalogue);
  if (isNewSignal || state.condition !== before?.condition) sliders.arrange(condition, catalogue, state);
  sliders.show(state);
  findingList.show(state, condition, catalogue);
  scope.canvas.setAttribute("aria-label", condition ? `${title}. ${condition.summary}` : "No trace");
  byId("unlock", HTMLElement).hidden = !state.locked;
  allowSteering(!state.locked);
  const waiting = state.locked ? "Waiting for a signal to be started." : "Press Play, or choose a signal.";
  showNotice(hasStarted || !scope.recording.isEmpty ? "" : waiting);
}

/** @param {Status} status */
function showStatus(status) {
  const before = lastStatus ?? status;
  lastStatus = status;
  const trouble = status.underruns > before.underruns ? "Output stalled" : status.clipped > before.clipped ? "Output pin is clipping" : "";
  showLink(trouble || (status.clients > 1 ? `Live · ${status.clients} watching` : "Live"), trouble ? "warning" : "live");
}

/** @param {boolean} isFull */
function showDisconnected(isFull) {
  shownState = lastStatus = null;
  numbers.show({});
  allowSteering(false);
  showLink("Disconnected", "");
  showNotice(isFull ? "Every place is taken. Waiting for one…" : "Disconnected. Trying again…");
}

/**
 * @param {string} text
 * @param {string} className
 */
function showLink(text, className) {
  const element = byId("link", HTMLElement);
  // A screen reader would read it out again each time.
  if (element.textContent !== text) Object.assign(element, { textContent: text, className });
}

/** @param {string} text */
function showNotice(text) {
  byId("notice-text", HTMLElement).textContent = text;
  byId("notice", HTMLElement).hidden = !text;
}

/** @param {boolean} isAllowed */
function allowSteering(isAllowed) {
  for (const fieldset of document.querySelectorAll("fieldset.steers")) fieldset.toggleAttribute("disabled", !isAllowed);
}

byId("unlock", HTMLFormElement).onsubmit = async (event) => {
  event.preventDefault();
  const field = byId("pin", HTMLInputElement);
  const pin = field.value;
  field.value = "";
  if (await send({ type: "unlock", pin })) knownPin = pin;
};

allowSteering(false);
link.connect();
