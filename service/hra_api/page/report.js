// The service's own HTML report. Its findings, figures and warnings are read from it too, so that
// showing a result takes one computation.

import { comparison } from "./comparison.js";
import { byId, element, fill } from "./dom.js";

// The text is parsed into a document that is never shown and can run nothing.
const asHtml = { createHTML: (text) => text };
const policy = globalThis.trustedTypes?.createPolicy("report", asHtml) ?? asHtml;

export async function reportOf(call, blob) {
  const page = new DOMParser().parseFromString(policy.createHTML(await blob.text()), "text/html");
  const all = (selector) => [...page.querySelectorAll(selector)];
  return {
    call,
    blob,
    findings: all(".finding p:not(.caution)").map((each) => each.textContent),
    warnings: all("li[data-code]").map((each) => ({
      ...each.dataset,
      message: each.firstChild.textContent.trimEnd(),
    })),
    tables: new Map(
      all(".result").map((each) => [each.querySelector("h3").textContent, figuresIn(each)]),
    ),
  };
}

/** By row, which the cells of text before its first number name, and then by heading. */
function figuresIn(section) {
  const rows = new Map();
  for (const table of section.querySelectorAll("table")) {
    const [head, ...lines] = [...table.rows].map((row) => [...row.cells]);
    const seen = new Set();
    const first = Math.max(
      1,
      head.findIndex((cell) => cell.matches(".number")),
    );
    for (const cells of lines) {
      const name = cells
        .slice(0, first)
        .map((cell) => cell.textContent)
        .join(" · ");
      // Rows that cannot be told apart cannot be compared.
      if (seen.has(name)) return new Map();
      seen.add(name);
      const figures = cells.map((cell, i) => [head[i].textContent, cell.textContent]).slice(first);
      rows.set(name, new Map([...(rows.get(name) ?? []), ...figures]));
    }
  }
  return rows;
}

let shown = null;
export const shownReport = () => shown;

/** With a `first`, the two are compared. */
export function showReport(latest, first) {
  byId("result").hidden = !latest;
  byId("comparison").hidden = !(latest && first);
  fill(byId("comparison"), latest && first && comparison(first, latest, frame));
  byId("enlarge").disabled = !latest;
  if (!latest) enlarge(false);
  frame(latest);
}

/** Beside the inputs, the labels of a large drawing are too small to read. */
export function enlarge(isOn) {
  byId("inputs").hidden = isOn;
  byId("enlarge").ariaPressed = isOn;
}

/** A new frame each time, since a new address for the old one would enter the tab's history. */
function frame(report) {
  if (report === shown) return;
  URL.revokeObjectURL(byId("frame").firstChild?.src ?? "");
  shown = report;
  const src = report && URL.createObjectURL(new Blob([report.blob], { type: "text/html" }));
  // No script runs in it. It keeps its origin so that its links work, and a drag can be seen.
  const about = { title: "Report", sandbox: "allow-same-origin", src, onload: catchDrags };
  fill(byId("frame"), report && element("iframe", about));
}

/** The page's cover then lies over the frame, and takes the drop. */
function catchDrags({ target }) {
  target.contentWindow.addEventListener("dragenter", (event) => {
    if (event.dataTransfer.types.includes("Files")) document.body.classList.add("dropping");
  });
}
