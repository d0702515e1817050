// One piece of work at a time, and whether the report still belongs to the inputs.

import { hasUnsentEdits } from "./controls.js";
import { byId } from "./dom.js";

let running = null;
let isCurrent = false;

/** Stops any earlier work. `work(signal)` must check the signal after each wait. */
export async function start(work) {
  stop();
  const own = new AbortController();
  running = own;
  try {
    await work(own.signal);
    if (running === own) show(null);
  } catch (failure) {
    if (running === own) show(failure.message, { isRunning: false });
  } finally {
    if (running === own) running = null;
  }
}

/** Closing the connection is what makes the service end the worker. */
export function stop() {
  running?.abort();
  running = null;
  show(null);
}

export function cancel() {
  stop();
  show("Cancelled.", { isRunning: false });
  byId("again").focus();
}

export function show(stage, { isRunning = true } = {}) {
  byId("progress").hidden = stage === null;
  byId("progress").classList.toggle("running", isRunning);
  byId("stage").textContent = stage;
  byId("cancel").hidden = !isRunning;
  byId("again").hidden = isRunning;
  if (stage) announce(stage);
}

export function announce(text) {
  byId("spoken").textContent = text;
}

export function markReport({ current = isCurrent } = {}) {
  isCurrent = current;
  const isStale = !isCurrent || hasUnsentEdits(byId("work"));
  byId("stale").hidden = !isStale;
  byId("stale").textContent = isCurrent
    ? "Out of date: an edit has not been sent. Finish it, and press Enter."
    : "Out of date: this report is of the earlier inputs.";
  byId("errors").classList.toggle("outdated", !isCurrent);
  byId("result").classList.toggle("stale", isStale);
  byId("exports").disabled = isStale || byId("result").hidden;
}
