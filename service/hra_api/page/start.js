// The ways to begin: files, by the picker or by a drop, and the catalogue's examples.

import { byId, element, fill, link } from "./dom.js";
import { address } from "./service.js";

export function showCatalogue(methods, onExample) {
  const item = ({ name, summary, has_template: hasTemplate, examples }) => {
    const about = { href: address(`${name}/template`), "aria-label": `Template for ${name}` };
    const runs = examples.map((each) =>
      element(
        "li",
        {},
        link(each.summary, () => onExample(name, each.name), { title: each.description }),
      ),
    );
    return element(
      "li",
      {},
      element("h3", {}, summary),
      element("ul", {}, runs),
      element(
        "p",
        {},
        element("code", {}, name),
        hasTemplate && element("a", { ...about, download: true }, "Template"),
      ),
    );
  };
  fill(byId("methods"), methods.map(item));
}

/** `onFiles(files, { isAdded })`. Those from the picker are added to what was there. */
export function listenForFiles(onFiles) {
  const picker = byId("picker");
  for (const id of ["choose", "add"]) byId(id).addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    const files = [...picker.files];
    picker.value = "";
    if (files.length) onFiles(files, { isAdded: true });
  });

  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const highlight = (isOn) => document.body.classList.toggle("dropping", isOn);
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", (event) => event.relatedTarget || highlight(false));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(false);
    onFiles([...event.dataTransfer.files], { isAdded: false });
  });
}

/** Copies, so that every call sends the same bytes, whatever happens on the disk meanwhile. */
export async function copiesOf(files, mostBytes) {
  if (files.reduce((sum, file) => sum + file.size, 0) > mostBytes) {
    throw new Error(
      `These files are too large. The service takes ${mostBytes.toLocaleString("en")} bytes.`,
    );
  }
  if (new Set(files.map((file) => file.name)).size < files.length) {
    throw new Error("Two of these files have the same name. Rename one.");
  }
  const copy = async (file) => {
    const bytes = await file.arrayBuffer().catch(() => {
      throw new Error(`${file.name} cannot be opened. If it is a folder, choose the files in it.`);
    });
    return { name: file.name, content: new Blob([bytes]) };
  };
  return Promise.all(files.map(copy));
}
