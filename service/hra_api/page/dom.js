// Every element is built here, from nodes and text, so that no user's text is ever parsed.

export const byId = (id) => document.getElementById(id);

/** An attribute named on… is a listener. Attributes and children that are null or false are left out. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (isGiven(value)) made.setAttribute(name, value === true ? "" : value);
  }
  made.append(...present(children));
  return made;
}

export const button = (text, onclick, attributes = {}) =>
  element("button", { type: "button", onclick, ...attributes }, text);

export const aside = (...content) => element("p", { class: "aside" }, content);

export const link = (text, onclick, attributes = {}) =>
  button(text, onclick, { class: "link", ...attributes });

/** Replaces its content. The focus stays with the same `data-key`, or else in the same pane. */
export function fill(host, ...children) {
  const hadFocus = host.contains(document.activeElement);
  const key = document.activeElement?.dataset.key;
  host.replaceChildren(...present(children));
  if (hadFocus) {
    const same = [...host.querySelectorAll("[data-key]")].find((each) => each.dataset.key === key);
    (same ?? host.closest("[tabindex]"))?.focus({ preventScroll: true });
  }
}

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The arrow keys move among the items, so that all of them are one stop for Tab. */
export function rove(items, onMove = () => {}) {
  const steps = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };
  items.forEach((item, index) => {
    item.tabIndex = index ? -1 : 0;
    item.addEventListener("focus", () => {
      for (const each of items) each.tabIndex = each === item ? 0 : -1;
    });
    item.addEventListener("keydown", (event) => {
      if (!(event.key in steps)) return;
      event.preventDefault();
      const next = items.at((index + steps[event.key]) % items.length);
      next.focus();
      onMove(next);
    });
  });
}

const isGiven = (value) => value !== null && value !== undefined && value !== false;
const present = (children) => children.flat(2).filter(isGiven);
