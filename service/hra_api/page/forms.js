// What the files lack, and the method's settings.

import { explained, hasUnsentEdits, labelled, markSent, widget } from "./controls.js";
import { aside, byId, element, fill, link } from "./dom.js";
import { selectTab } from "./tabs.js";

const help = (form) => form.help && aside(form.help);

/** `onValues` gets the [path, value] pairs of the controls that are not empty. */
function formOf(form, onValues, { submit }) {
  const widgets = form.controls.map((control) => widget(control));
  const send = (event) => {
    event.preventDefault();
    if (!node.reportValidity()) return;
    markSent(node);
    const values = form.controls.map((control, i) => [control.path, widgets[i].read()]);
    onValues(
      form,
      values.filter(([, value]) => value !== null),
    );
  };
  const bare = form.controls.map((control, i) => labelled(control, widgets[i]));
  const fields = explained(form.controls, bare);
  const hasTitle = fields.length > 1 || form.controls[0].type === "rows";
  const node = element(
    "form",
    { "aria-label": form.title, onsubmit: send },
    hasTitle ? [element("h3", {}, form.title), help(form), fields] : [fields, help(form)],
    submit && element("button", { type: "submit", class: "primary" }, submit),
  );
  if (!submit) node.addEventListener("change", send);
  return node;
}

export const question = (form, onValues) => formOf(form, onValues, { submit: "Run with this" });

/** `options` are those that the user has set. Whatever is being typed is left alone. */
export function showSettings(forms, options, onValues) {
  const isSwitch = (form) => form.controls[0].type === "switch";
  const switches = forms.filter(isSwitch).map((form) => switchOf(form, options, onValues));
  const others = forms.filter((form) => !isSwitch(form)).map((form) => formOf(form, onValues, {}));
  fill(byId("switches"), switches);
  if (!hasUnsentEdits(byId("options"))) fill(byId("options"), others);
}

/** Errors name options as a request does, which tells an analyst nothing of where they are. */
export function waysToSettings(errors, forms) {
  const isNamed = ({ controls }) =>
    errors.some(({ message }) => message.includes(`"${controls[0].path[0]}"`));
  const way = ({ title }) => {
    const shown = [...byId("options").children].find((form) => form.ariaLabel === title);
    const go = () => {
      selectTab("settings");
      shown.querySelector("input, select").focus();
    };
    return shown ? element("p", {}, link(`Go to the setting “${title}”`, go)) : null;
  };
  return forms.filter(isNamed).map(way);
}

/** Back at where the files have it, it is no option, so that their own figures for it hold. */
function switchOf(form, options, onValues) {
  const [{ path, value, label }] = form.controls;
  const isOnInTheFiles = options.has(path[0]) ? !value : value;
  const onchange = () => {
    onValues(form, box.checked === isOnInTheFiles ? [] : [[path, box.checked ? {} : null]]);
  };
  const attributes = { type: "checkbox", role: "switch", "data-key": path[0] };
  const box = element("input", { ...attributes, checked: value, onchange });
  return element("label", { title: form.help }, box, label);
}
