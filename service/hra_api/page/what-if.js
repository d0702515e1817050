// The request's own values, to be changed for a second result beside the first.

import { explained, hasUnsentEdits, inWords, labelled, markSent, widget } from "./controls.js";
import { aside, byId, element, fill, link } from "./dom.js";

const LEAD =
  "Change a value to see the new result beside the first. Your files stay as they are. " +
  "A box may be in other terms than its cell, so read what it means.";
const NOT_READ = "Once the files have been read whole, their values can be changed here.";
const NO_SINGLE_VALUES = "No value here can be changed on its own. Edit the file, and drop it.";

/** Remembers which groups are open and which of their items are picked. */
export class WhatIf {
  #open = new Map();
  #picked = new Map();
  #inspection = null;

  constructor(inputs, onChange) {
    [this.inputs, this.onChange] = [inputs, onChange];
  }

  /** Whatever is being typed is left alone, unless the values themselves are others now. */
  use(inspection) {
    const [old, given] = [this.#inspection, inspection].map((i) => JSON.stringify(i?.changeable));
    this.#inspection = inspection;
    if (old === given && hasUnsentEdits(byId("changeable"))) this.#list();
    else this.#show();
  }

  #show() {
    const inspection = this.#inspection;
    const groups = new Map();
    for (const form of inspection?.changeable ?? []) {
      const title = form.group ?? form.title;
      if (!groups.has(title)) groups.set(title, []);
      groups.get(title).push(form);
    }
    const whyNone = inspection?.errors.length === 0 ? NO_SINGLE_VALUES : NOT_READ;
    fill(
      byId("changeable"),
      aside(groups.size ? LEAD : whyNone),
      [...groups].map(([title, forms], index) => this.#group(title, forms, index === 0)),
      inspection?.has_more_values && aside("There are more values than can be listed here."),
    );
    this.#list();
  }

  #group(title, forms, isFirst) {
    const body = element("div");
    const pick = (form) => {
      this.#picked.set(title, form.title);
      const fields = form.controls.map((control) => this.#field(form, control));
      fill(body, form.help && aside(form.help), explained(form.controls, fields));
    };
    const picked = forms.find((form) => form.title === this.#picked.get(title)) ?? forms[0];
    const onchange = (event) => pick(forms[event.target.selectedIndex]);
    const options = forms.map((form) =>
      element("option", { selected: form === picked }, form.title),
    );
    pick(picked);
    return element(
      "details",
      {
        open: this.#open.get(title) ?? isFirst,
        ontoggle: (event) => this.#open.set(title, event.target.open),
      },
      element("summary", {}, title),
      forms[0].group &&
        element("select", { "aria-label": title, class: "item", onchange }, options),
      body,
    );
  }

  #field(form, control) {
    const { changes } = this.inputs;
    const key = JSON.stringify(control.path);
    const own = widget(control, changes.has(key) ? changes.get(key).value : control.value);
    const field = labelled(control, own);
    field.classList.toggle("changed", changes.has(key));
    own.node.addEventListener("change", () => {
      if (!own.node.reportValidity()) return;
      markSent(field);
      const value = own.read();
      const [was, now] = [inWords(control, control.value), inWords(control, value)];
      const words = `${form.title}, ${control.label}: ${was} → ${now}`;
      if (value === control.value) changes.delete(key);
      else changes.set(key, { path: control.path, was: control.value, value, words });
      field.classList.toggle("changed", changes.has(key));
      this.#list();
      this.onChange();
    });
    return field;
  }

  #list() {
    const undo = (key) => {
      this.inputs.changes.delete(key);
      this.#show();
      this.onChange();
    };
    const items = [...this.inputs.changes].map(([key, { words }]) =>
      element(
        "li",
        {},
        words,
        link("Undo", () => undo(key), { "aria-label": `Undo ${words}` }),
      ),
    );
    fill(byId("changes"), items);
  }
}
