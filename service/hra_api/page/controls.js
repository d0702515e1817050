// The controls that /inspect describes. Each widget is { node, read }, and reads null when empty.

import { aside, element, link } from "./dom.js";
import { adviceOn } from "./numbers.js";

export function widget(control, value = control.value) {
  const attributes = { "data-key": JSON.stringify(control.path), required: control.required };
  const kinds = { number: typed, text: typed, choice, choices, rows };
  return kinds[control.type](control, value, attributes);
}

export function labelled(control, { node }) {
  const title = element("span", {}, control.label);
  if (["choices", "rows"].includes(control.type)) return node;
  return element("label", { class: "field" }, title, node);
}

let helpsMade = 0;

/** What each field means stands under it or, where neighbours share that, once above them. */
export function explained(controls, fields) {
  let said = null;
  return controls.map(({ help }, i) => {
    if (!help) return fields[i];
    const isNew = help !== controls[i - 1]?.help;
    if (isNew) said = element("p", { class: "aside", id: `help-${++helpsMade}` }, help);
    fields[i].querySelector("input, select")?.setAttribute("aria-describedby", said.id);
    if (!isNew) return fields[i];
    return element(
      "div",
      {},
      help === controls[i + 1]?.help ? [said, fields[i]] : [fields[i], said],
    );
  });
}

export const inWords = (control, value) =>
  value === null ? "not set" : (control.choices[indexOf(control, value)]?.label ?? String(value));

/** Whether some field shows a value that has not been sent yet. */
export const hasUnsentEdits = (host) =>
  [...host.querySelectorAll("[data-sent]")].some((field) => field.value !== field.dataset.sent);

export function markSent(host) {
  for (const field of host.querySelectorAll("[data-sent]")) field.dataset.sent = field.value;
}

// Not type="number", which takes "1,5" for 15 in some browsers.
function typed(control, value, attributes) {
  const text = String(value ?? "");
  const node = element("input", { ...attributes, value: text, "data-sent": text });
  const given = () => node.value.trim();
  if (control.type === "text") return { node, read: () => given() || null };
  node.classList.add("number");
  node.addEventListener("input", () => {
    const isAsItWas = text !== "" && given() === text;
    node.setCustomValidity(isAsItWas || !(node.value || node.required) ? "" : adviceOn(given()));
  });
  return { node, read: () => (given() ? Number(given()) : null) };
}

function choice(control, value, attributes) {
  const at = indexOf(control, value);
  const mayBeEmpty = at < 0 || !control.required;
  const node = element(
    "select",
    { ...attributes, "data-sent": at < 0 ? "" : String(at) },
    mayBeEmpty && element("option", { value: "" }, control.required ? "Choose…" : "Not set"),
    control.choices.map(({ label }, i) =>
      element("option", { value: i, selected: i === at }, label),
    ),
  );
  return { node, read: () => (node.value ? control.choices[node.value].value : null) };
}

export const indexOf = (control, value) =>
  control.choices.findIndex((each) => JSON.stringify(each.value) === JSON.stringify(value));

function choices(control, chosen, { "data-key": key }) {
  const boxes = control.choices.map(({ value }) => {
    const checked = Array.isArray(chosen) && chosen.includes(value);
    return element("input", { type: "checkbox", checked, "data-key": key + value });
  });
  const labels = control.choices.map(({ label }, i) => element("label", {}, boxes[i], label));
  return {
    node: element("fieldset", { class: "choices" }, element("legend", {}, control.label), labels),
    read: () => control.choices.filter((_, i) => boxes[i].checked).map(({ value }) => value),
  };
}

/** A row that is left empty is no part of the value. */
function rows({ label, columns, least_rows: least }, value) {
  const [body, lines] = [element("tbody"), []];
  const add = () => {
    const isNeeded = lines.length < least;
    const row = value?.[lines.length];
    const line = columns.map((c) =>
      widget({ ...c, required: c.required && isNeeded }, row?.[c.path[0]]),
    );
    lines.push(line);
    line.forEach(({ node }, i) => {
      node.setAttribute("aria-label", `${columns[i].label}, row ${lines.length}`);
    });
    body.append(
      element(
        "tr",
        {},
        line.map(({ node }) => element("td", {}, node)),
      ),
    );
    return line[0].node;
  };
  do add();
  while (lines.length < Math.max(least, value?.length ?? 0));
  const head = element(
    "tr",
    {},
    columns.map((column) => element("th", {}, column.label)),
  );
  const table = element("table", { "aria-label": label }, element("thead", {}, head), body);
  const helps = columns.map((column) => aside(element("b", {}, `${column.label}: `), column.help));
  const given = (line) =>
    line.map((each, i) => [columns[i].path[0], each.read()]).filter(([, value]) => value !== null);
  return {
    node: element(
      "div",
      { class: "rows" },
      table,
      link("Add a row", () => add().focus()),
      helps,
    ),
    read: () =>
      lines
        .map(given)
        .filter((pairs) => pairs.length)
        .map(Object.fromEntries),
  };
}
