import { Alarms } from "./alarms.js";
import { keepAwake } from "./awake.js";
import { Controls } from "./controls.js";
import { byId, inWords, showText, toast } from "./dom.js";
import { embeddedCode } from "./embedded.js";
import { readFindings } from "./findings.js";
import { Guard } from "./guard.js";
import { POINTS_PER_S, Recording } from "./history.js";
import { remember } from "./memory.js";
import { Numbers, measurable } from "./numbers.js";
import { Link, isStudentsPage, lookUp } from "./protocol.js";
import { Quiz } from "./quiz.js";
import { ScenarioLog } from "./record.js";
import { rescale } from "./scales.js";
import { ScenarioPanel } from "./scenario.js";
import { Scope } from "./scope.js";
import { Sheet } from "./sheet.js";
import { aboutSignal, isMonitored, learnSignals } from "./signals.js";
import { Sound } from "./sound.js";
import { Tools } from "./tools.js";
/** @import {Batch, Catalogue, Lane, Metrics, News, Send, State, Status, Step} from "./protocol.js" */

/** @type {Catalogue} */
let catalogue;
/** What the page shows now; `null` until the instrument has said. It outlasts a disconnection. @type {State | null} */
let shownState = null;
/** @type {Status | null} */
let lastStatus = null;
/** The lanes of the trace, before they are scaled. @type {Lane[]} */
let usualLanes = [];
/** The PIN that last worked, to unlock again after a reconnection. */
let knownPin = "";

// A window starts with a copy of what the one that opened it has kept.
if (isStudentsPage) for (const name of ["instrument", "record"]) remember("sessionStorage", name, null);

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
const sound = new Sound();
const alarms = new Alarms(numbers, sound);
const sheet = new Sheet(send);
const guard = new Guard(send);
const controls = new Controls(send, guard);
const scenarioPanel = new ScenarioPanel((command) => link.ask(command), guard);
const record = new ScenarioLog();
const quiz = new Quiz(send, () => shownState && showState(shownState));
scope.onSweep = (/** @type {number} */ point) => sound.follow(scope.recording, point);

/** @param {Catalogue} fresh */
async function opened(fresh) {
  catalogue = fresh;
  learnSignals(catalogue);
  for (const part of [controls, scenarioPanel, quiz]) part.list(catalogue);
  showStep({ type: "scenario" });
  if (knownPin && !(await send({ type: "unlock", pin: knownPin }))) knownPin = "";
}

/** @param {News} news */
function heard(news) {
  if (news.type === "state") showState(news);
  else if (news.type === "batch") showBatch(news);
  else if (news.type === "metrics") showMetrics(news.data);
  else if (news.type === "scenario") showStep(news);
  else if (news.type === "record") record.add(news);
  else if (news.type === "twelve-leads") sheet.add(news);
  else if (news.type === "status") showStatus(news);
  else if (news.type === "gap") toast(`This connection fell behind, and lost ${(news.lostMs / 1000).toFixed(1)} s of the trace.`);
  if (!scope.recording.isEmpty) scenarioPanel.countDown((1000 * scope.recording.end) / POINTS_PER_S);
}

/** @param {Batch} batch */
function showBatch(batch) {
  // An instrument that has restarted counts its points from 0 again.
  if (batch.first < scope.recording.end && shownState) {
    scope.recording = new Recording(scope.recording.lanes);
    scope.recording.caption(captionOf(shownState));
  }
  scope.recording.add(batch);
  record.point = scope.recording.end;
}

/** @param {Step} step */
function showStep(step) {
  guard.hasScenario = step.step !== undefined;
  record.title = step.title ?? "";
  scenarioPanel.show(step);
}

/**
 * As on a real monitor, the numbers and the alarms go on while the trace is frozen.
 * @param {Metrics | null} all `null` when there are none to be had
 */
function showMetrics(all) {
  const data = all && measurable(all, shownState?.signal ?? null);
  sound.metrics = data ?? {};
  guard.isInArrest = all?.pulse === 0;
  // A test wave is no patient, and nor is a runner.
  const isPatient = shownState?.state === "running" && !["WAVE", "WRIST"].includes(shownState.signal ?? "") && !shownState.choices;
  alarms.check(isPatient ? data : null);
  if (data) rescale(scope.recording, usualLanes, data);
  numbers.show(data ?? {});
  controls.measure(all ?? {});
}

/**
 * What the trace is of. It is empty for whoever is to work that out.
 * @param {State} state
 */
function captionOf(state) {
  const { signal, condition } = lookUp(state, catalogue);
  if (!signal || !condition || state.locked || quiz.isOn) return { title: "", name: "" };
  const findings = readFindings((signal.heart && state.findings) || "");
  const diseases = catalogue.findings.filter(({ name }) => findings.has(name)).map(({ title }) => title);
  const who = signal.subjects && state.subject !== undefined && `person ${state.subject}`;
  // Reflexes move its rate far from normal.
  const rhythm = condition.name === "normal" && state.settings.reflexes === "on" ? "Sinus rhythm" : condition.title;
  const words = [!signal.heart && inWords(signal.name), rhythm ?? inWords(condition.name), ...diseases, who];
  return { title: words.filter(Boolean).join(" · "), name: `${signal.name}-${condition.name}` };
}

/** @param {State} state */
function showState(state) {
  const before = shownState;
  shownState = state;
  quiz.show(state);
  const hasStarted = state.state === "running" || state.state === "paused";
  const [isNewSignal, isNewRun] = [state.signal !== before?.signal, state.firstPoint !== before?.firstPoint];
  const caption = captionOf(state);
  document.body.classList.toggle("student", state.locked);
  document.body.classList.toggle("bedside", isMonitored(state.signal ?? "BEDSIDE"));
  if (isNewSignal || isNewRun) scope.recording = new Recording(state.lanes);
  // A trace that has stopped keeps the name and the scale that it was played under.
  if (hasStarted || scope.recording.isEmpty || !caption.title) {
    scope.recording.caption(caption);
    rescale(scope.recording, (usualLanes = state.lanes), sound.metrics);
  }
  if (isNewSignal && state.signal) tools.follow(state.signal);
  if (isNewSignal) numbers.arrange(state.signal ?? "BEDSIDE", catalogue);
  if (isNewSignal || state.condition !== before?.condition) numbers.forgetWhichApply();
  if (!hasStarted || isNewRun) showMetrics(null);
  if (state.state === "paused") alarms.check(null);
  if (!state.locked) controls.show(state, catalogue);
  scope.canvas.setAttribute("aria-label", caption.title ? `${caption.title}. ${lookUp(state, catalogue).condition?.summary}` : "The trace");
  showText("answer", state.answer?.join(" · ") ?? "");
  showText("halted-badge", haltOf(state));
  byId("twelve-leads", HTMLElement).hidden = !(state.twelveLeads && aboutSignal(state.signal)?.heart);
  byId("unlock", HTMLElement).hidden = !state.locked || isStudentsPage;
  allowSteering(!state.locked);
  const waiting = state.locked ? "Waiting for a signal to be started." : "Press Play, or choose a signal.";
  showNotice(hasStarted || !scope.recording.isEmpty ? "" : waiting);
  if (lastStatus) showStatus(lastStatus);
}

/** @param {State | null} state */
function haltOf(state) {
  return state?.state === "running" ? "" : state?.state === "paused" ? "Paused" : "Stopped";
}

/** @param {Status} status */
function showStatus(status) {
  const before = shownState?.analogue && !shownState.locked ? (lastStatus ?? status) : status;
  lastStatus = status;
  const trouble = status.underruns > before.underruns ? "Output stalled" : status.clipped > before.clipped ? "Output is clipping" : "";
  const warning = haltOf(shownState) || trouble;
  showLink(warning || (status.clients > 1 ? `Live · ${status.clients} watching` : "Live"), warning ? "warning" : "live");
}

/** @param {boolean} isFull */
function showDisconnected(isFull) {
  lastStatus = null;
  showMetrics(null);
  allowSteering(false);
  showLink("Disconnected", "");
  const cause = embeddedCode && isStudentsPage ? "Waiting for the instructor's window. If it was closed, press Student's window in a new one." : "Disconnected. Trying again…";
  showNotice(isFull ? "Every place is taken. Waiting for one…" : cause);
}

/**
 * @param {string} text
 * @param {string} className
 */
function showLink(text, className) {
  showText("link", text).className = className;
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

document.body.classList.toggle("student", isStudentsPage);
allowSteering(false);
keepAwake();
link.connect();
