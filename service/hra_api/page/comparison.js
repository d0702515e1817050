// Two reports side by side: the findings and the figures in which they differ.

import { aside, counted, element } from "./dom.js";

const [MOST_ROWS, SHORT_FINDING] = [20, 100];

/** `onPick(report)` is called for the one that the user wants to read in full. */
export function comparison(first, latest, onPick) {
  const side = (title, report, other) => {
    const about = { type: "radio", name: "shown", checked: report === latest };
    const pick = element("input", { ...about, onchange: () => onPick(report) });
    const head = [element("h2", {}, title), element("label", {}, pick, "Show its report")];
    const own = report.findings.filter((finding) => !other.findings.includes(finding));
    // Two long findings would push the figures out of view.
    const count = own[0]?.length <= SHORT_FINDING ? 2 : 1;
    const findings = (own.length ? own : report.findings).slice(0, count);
    const texts = findings.map((finding) => element("p", {}, finding));
    return element("div", {}, element("div", {}, head), texts);
  };
  const sides = [side("First result", first, latest), side("With your changes", latest, first)];
  return [element("div", { class: "sides" }, sides), differences(first, latest)];
}

/** Of the first table that has any. */
function differences(first, latest) {
  for (const [title, rows] of latest.tables) {
    const moved = movedRows(first.tables.get(title), rows);
    if (moved.length) return tableOf(title, moved);
  }
  return aside("No figure that both reports' tables show has moved, to the digits shown.");
}

/** One change shifts many ranks. The rows in which most has moved are those that it reached. */
function movedRows(before, after) {
  const rows = [...after].map(([name, now]) => {
    const hasMoved = ([heading, figure]) => !isSame(now.get(heading) ?? figure, figure);
    return { name, now, was: new Map([...(before?.get(name) ?? [])].filter(hasMoved)) };
  });
  return rows.filter(({ was }) => was.size).sort((one, other) => other.was.size - one.was.size);
}

/** A column's notation follows its values, so 0.2 in one report may be 0.200 in the other. */
const isSame = (one, other) => one === other || Number(one) === Number(other);

function tableOf(title, rows) {
  const shown = rows.filter(({ was }) => was.size * 2 >= rows[0].was.size).slice(0, MOST_ROWS);
  const headings = [...rows[0].now.keys()].filter((h) => shown.some(({ was }) => was.has(h)));
  const line = ({ name, now, was }) => {
    const figure = (h) =>
      was.has(h)
        ? [element("span", {}, `${was.get(h)} →`), " ", element("b", {}, now.get(h))]
        : element("span", {}, now.get(h));
    const cells = headings.map((heading) => element("td", {}, figure(heading)));
    return element("tr", {}, element("th", { scope: "row" }, name), cells);
  };
  const heads = [title, ...headings].map((text) => element("th", { scope: "col" }, text));
  const head = element("thead", {}, element("tr", {}, heads));
  const body = element("tbody", {}, shown.map(line));
  const more = rows.length - shown.length;
  return [
    element("table", { "aria-label": "What differs" }, head, body),
    more > 0 && aside(`Also moved: ${counted(more, "more row")}. The two reports have them.`),
  ];
}
