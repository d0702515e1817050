// The questions that the files have raised, and the user's answers, which follow the tables.

import { indexOf } from "./controls.js";
import { question } from "./forms.js";

const keyOf = (control) => JSON.stringify(control.path);

export class Questions {
  /** By title: { form, node }. They stay once they are answered, so that an answer can be changed. */
  #asked = new Map();
  /** Every form so far, with what was typed, since an edited file will ask the same again. */
  #nodes = new Map();
  /** By path. */
  #answers = new Map();

  constructor(inputs, onAnswer) {
    [this.inputs, this.onAnswer] = [inputs, onAnswer];
  }

  get nodes() {
    return [...this.#asked.values()].map(({ node }) => node);
  }

  has(title) {
    return this.#asked.has(title);
  }

  forget() {
    this.#asked.clear();
    this.#answers.clear();
  }

  /** Tables that are read otherwise may lack other things, and only say so with no answers given. */
  withdraw() {
    for (const { form } of this.#asked.values()) this.inputs.answer(form, []);
    this.#asked.clear();
  }

  /** Returns whether earlier answers have settled any of them. */
  ask(forms) {
    return forms.filter((form) => this.#ask(form)).length > 0;
  }

  #ask(form) {
    const key = JSON.stringify([form.part, form.controls]);
    const earlier = (control) => this.#answers.get(keyOf(control));
    const answered = this.has(form.title)
      ? []
      : form.controls.filter((c) => earlier(c) !== undefined);
    if (answered.length || !this.#nodes.has(key)) {
      const controls = form.controls.map((c) => ({ ...c, value: earlier(c) ?? c.value }));
      this.#nodes.set(key, question({ ...form, controls }, this.#answer));
    }
    this.#asked.set(form.title, { form, node: this.#nodes.get(key) });
    if (!answered.length || !form.controls.every((c) => fits(c, earlier(c)))) return false;
    this.inputs.answer(
      form,
      answered.map((control) => [control.path, earlier(control)]),
    );
    return true;
  }

  #answer = (form, values) => {
    for (const control of form.controls) this.#answers.delete(keyOf(control));
    for (const [path, value] of values) this.#answers.set(keyOf({ path }), value);
    this.onAnswer(form, values);
  };
}

function fits(control, value) {
  if (value === undefined) return !control.required;
  if (control.type === "choice") return indexOf(control, value) >= 0;
  if (control.type !== "rows") return true;
  return value.every((row) => control.columns.every((column) => fits(column, row[column.path[0]])));
}
