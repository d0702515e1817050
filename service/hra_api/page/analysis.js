// From the inputs to the screen: inspect the files, ask for what they lack, and compute.

import { aside, button, byId, counted, element, fill } from "./dom.js";
import { showSettings, waysToSettings } from "./forms.js";
import { Inputs, isSameCall } from "./inputs.js";
import { graded, noticeNode } from "./notices.js";
import * as progress from "./progress.js";
import { Questions } from "./questions.js";
import { reportOf, showReport } from "./report.js";
import * as service from "./service.js";
import { showSheets } from "./sheets.js";
import { selectTab } from "./tabs.js";
import { WhatIf } from "./what-if.js";

const MOST_ERRORS = 50;

export class Analysis {
  inputs = new Inputs();
  #whatIf = new WhatIf(this.inputs, () => this.run());
  /** Each with the `call` that it answers, so that a change repeats neither. */
  #inspected = null;
  #first = null;
  #questions = new Questions(this.inputs, (form, values) => this.#answer(form, values));
  /** The methods that fit the files, if the choice among them is a guess. */
  #fitting = [];

  constructor(methods) {
    this.methods = methods;
  }

  useFiles(files, method = null) {
    this.inputs.useFiles(files);
    this.#fitting = [];
    if (method) this.useMethod(method);
    else this.#startOver();
  }

  useMethod(method) {
    this.inputs.useMethod(method);
    this.inputs.isMethodChosen = method !== null;
    this.#startOver();
  }

  undoCorrection() {
    this.inputs.layouts.pop();
    this.#questions.withdraw();
    this.run();
  }

  #startOver() {
    this.#questions.forget();
    fill(byId("options"));
    this.#inspected = null;
    this.#showInputs(null);
    this.#showOutcome({});
    this.run();
  }

  run() {
    progress.markReport({ current: false });
    this.#showBar();
    this.#showCleared();
    progress.start(async (signal) => {
      const { inspection, errors } = await this.#inspect(signal);
      if (this.inputs.cleared.length) this.#showCleared();
      const first = errors.length ? { errors } : await this.#computeFirst(signal);
      const isWhatIf = inspection && this.inputs.changes.size > 0;
      const changed = this.inputs.call({ withChanges: true });
      const latest = isWhatIf ? await this.#compute(changed, signal) : first;
      signal.throwIfAborted();
      this.#showOutcome(latest, isWhatIf ? first.report : null);
    });
  }

  async #inspect(signal) {
    const call = () => this.inputs.call({ withChanges: false });
    if (isSameCall(call(), this.#inspected?.call)) {
      // A correction that was undone at once has still withdrawn the questions.
      this.#questions.ask(this.#inspected.inspection?.questions ?? []);
    }
    if (isSameCall(call(), this.#inspected?.call)) return this.#inspected;
    progress.show("Reading the files…");
    const { value: inspection, errors } = await unlessRefused(service.inspect(call(), signal));
    signal.throwIfAborted();
    if (inspection && !this.inputs.method) this.#takeMethodOf(inspection);
    if (this.#questions.ask(inspection?.questions ?? [])) return this.#inspect(signal);
    // Files that are not read whole yet may offer the same values again.
    if (inspection?.changeable.length || inspection?.errors.length === 0)
      this.inputs.keepChangesOf(inspection.changeable);
    if (inspection && !this.#inspected) selectTab(inspection.tables.length ? "read" : "what-if");
    this.#inspected = { call: call(), inspection, errors: errors ?? inspection.errors };
    this.#showInputs(inspection);
    return this.#inspected;
  }

  #takeMethodOf({ method, also_fit: others, is_guess: isGuess }) {
    this.inputs.method = method;
    this.#fitting = isGuess ? [method, ...others] : [];
  }

  async #computeFirst(signal) {
    const call = this.inputs.call({ withChanges: false });
    if (!isSameCall(call, this.#first?.report?.call))
      this.#first = await this.#compute(call, signal);
    return this.#first;
  }

  async #compute(call, signal) {
    progress.show("Computing…");
    const { value: blob, errors } = await unlessRefused(service.answer(call, "html", signal));
    const outcome = blob ? { report: await reportOf(call, blob) } : { errors };
    signal.throwIfAborted();
    return outcome;
  }

  #answer = (form, values) => {
    this.inputs.answer(form, values);
    this.run();
  };

  #showBar() {
    const { method, layouts } = this.inputs;
    byId("method").value = method ?? "";
    byId("curl").disabled = !method;
    byId("corrections").hidden = !layouts.length;
    byId("corrections").firstElementChild.textContent =
      `You made ${counted(layouts.length, "correction")}.`;
    this.#showGuess();
  }

  #showGuess() {
    const { method, isMethodChosen } = this.inputs;
    const offer = (name) => {
      const { summary } = this.methods.find((each) => each.name === name);
      if (name !== method) return button(`Use ${name}: ${summary}`, () => this.useMethod(name));
      return button(`Keep ${name}: ${summary}`, () => {
        this.inputs.isMethodChosen = true;
        this.#showGuess();
        byId("method").focus();
      });
    };
    byId("rivals").hidden = isMethodChosen || !this.#fitting.length;
    fill(
      byId("rivals"),
      element("strong", {}, "The method is only a guess. "),
      "The files do not say plainly what they hold, and the result means nothing if it is wrong.",
      element("span", { class: "mends" }, this.#fitting.map(offer)),
    );
  }

  #showCleared() {
    const cleared = this.inputs.cleared.splice(0);
    byId("cleared").hidden = !cleared.length;
    fill(
      byId("cleared"),
      element("strong", {}, "Cleared from “What if”, since the inputs are no longer the same: "),
      cleared.join("; "),
    );
  }

  #showInputs(inspection) {
    const settings = (inspection?.settings ?? []).filter(
      ({ title }) => !this.#questions.has(title),
    );
    const forms = [...settings, encodingForm(this.inputs.encoding)];
    showSettings(forms, this.inputs.options, this.#answer);
    this.#whatIf.use(inspection ?? null);
    this.#showBar();
    this.#showCells(inspection?.errors ?? [], inspection?.warnings ?? []);
  }

  #showCells(errors, warnings) {
    const inspection = this.#inspected?.inspection;
    const notices = graded(errors, [...(inspection?.overridden ?? []), ...warnings]);
    showSheets(inspection, notices, (table, correction) => {
      this.inputs.correct(table, correction);
      this.#questions.withdraw();
      this.run();
    });
  }

  #showOutcome({ report = null, errors = [] }, first) {
    const inspection = this.#inspected?.inspection;
    this.#showCells(errors, report?.warnings ?? inspection?.warnings ?? []);
    this.#showRefusal(errors, inspection?.questions ?? []);
    showReport(report, first);
    progress.markReport({ current: true });
    if (report) progress.announce(`The report is ready. ${report.findings[0] ?? ""}`);
  }

  #showRefusal(errors, open) {
    const isAsked = ({ message }) => open.some(({ mends }) => mends.includes(message));
    const faults = errors.filter((error) => !isAsked(error));
    const title = faults.length ? "This cannot be computed yet" : "The files leave something open";
    const more = faults.length - MOST_ERRORS;
    byId("refusal").hidden = !errors.length;
    fill(
      byId("errors"),
      element("h2", {}, title),
      graded(faults.slice(0, MOST_ERRORS), []).map((fault) => noticeNode(fault, fault.message)),
      more > 0 && aside(`And ${counted(more, "more error")}.`),
      faults.length > 0 && aside(this.#advice()),
      waysToSettings(faults, this.#inspected?.inspection?.settings ?? []),
    );
    const [forms, focused] = [this.#questions.nodes, document.activeElement];
    byId("answered").replaceChildren(...(errors.length ? [] : forms));
    byId("questions").replaceChildren(...(errors.length ? forms : []));
    if (forms.some((form) => form.contains(focused))) {
      (focused.offsetParent ? focused : byId("output")).focus();
    }
    if (errors.length) progress.announce(`${title}. ${errors[0].message}`);
  }

  #advice() {
    const { method, changes } = this.inputs;
    if (!method) return "No method could be told from the files. You can choose one above.";
    if (changes.size) return "If your changes led to this, mend or undo them under “What if”.";
    const misread = this.#inspected?.inspection?.tables.length
      ? " If a table was misread, correct it under “What was read”."
      : "";
    return `Edit the file and drop it again, or add any file that is missing.${misread}`;
  }
}

const encodingForm = (value) => ({
  title: "Encoding",
  help: "Of text files, such as cp1251. It is needed only if names look wrong.",
  part: "encoding",
  controls: [{ path: ["encoding"], label: "Encoding", type: "text", value }],
});

async function unlessRefused(promise) {
  try {
    return { value: await promise };
  } catch (failure) {
    if (failure instanceof service.Refusal) return { errors: failure.errors };
    throw failure;
  }
}
