// Joins the page's fixed parts to an analysis.

import { Analysis } from "./analysis.js";
import { copyAsCurl } from "./curl.js";
import { byId, element, fill, link, save } from "./dom.js";
import * as progress from "./progress.js";
import { enlarge, shownReport } from "./report.js";
import * as service from "./service.js";
import { copiesOf, listenForFiles, showCatalogue } from "./start.js";

const offered = service.catalogue();
let analysis = null;
let lastOpened = null;
let lastWork = null;

/** `filesOf` may be slow, and the user may have chosen others by then. */
async function open(filesOf, method = null) {
  lastOpened = filesOf;
  try {
    const { methods, max_body_bytes: mostBytes } = await offered;
    const files = await filesOf(mostBytes);
    if (lastOpened !== filesOf) return;
    analysis ??= new Analysis(methods);
    useFiles(files, method);
  } catch (failure) {
    fail(failure);
  }
}

function useFiles(files, method) {
  const wasStarting = byId("work").hidden;
  byId("failure").hidden = true;
  byId("work").hidden = !files.length;
  byId("start").hidden = files.length > 0;
  const chip = (file) => {
    const remove = () => useFiles(files.filter((other) => other !== file));
    return element(
      "li",
      {},
      element("span", {}, file.name),
      link("×", remove, { "aria-label": `Remove ${file.name}` }),
    );
  };
  fill(byId("files"), files.map(chip));
  if (files.length) {
    analysis.useFiles(files, method);
    if (wasStarting) byId("output").focus();
  } else {
    progress.stop();
    analysis = null;
    byId("choose").focus();
  }
}

function fail({ message }) {
  byId("failure").textContent = message;
  byId("failure").hidden = false;
}

function download(format) {
  const { call, blob } = shownReport();
  const name = `${call.method.replaceAll("/", "-")}-report.${format}`;
  lastWork = () => download(format);
  progress.start(async (signal) => {
    progress.show("Preparing the download…");
    const content = format === "html" ? blob : await service.answer(call, format, signal);
    signal.throwIfAborted();
    save(content, name);
  });
}

listenForFiles((files, { isAdded }) =>
  open(async (mostBytes) => {
    const present = analysis?.inputs.files.filter((old) => !old.route) ?? [];
    const others = present.filter((old) => files.every(({ name }) => name !== old.name));
    // An edited copy of one file must not cost the user the rest of the study.
    const kept = isAdded || others.length + files.length === present.length ? others : [];
    return [...kept, ...(await copiesOf(files, mostBytes))];
  }),
);

const onClick = (id, action) => byId(id).addEventListener("click", action);
onClick("restart", () => useFiles([]));
onClick("undo", () => analysis.undoCorrection());
onClick("enlarge", () => enlarge(!byId("inputs").hidden));
onClick("cancel", progress.cancel);
onClick("again", () => (byId("exports").disabled ? analysis.run() : lastWork()));
onClick("exports", ({ target }) => target.value && download(target.value));
onClick("curl", () => {
  const isShown = !byId("exports").disabled;
  copyAsCurl(isShown ? shownReport().call : analysis.inputs.call({ withChanges: true }));
});
byId("method").addEventListener("change", ({ target }) => analysis.useMethod(target.value || null));
for (const type of ["input", "change"])
  byId("work").addEventListener(type, () => progress.markReport());
for (const close of document.querySelectorAll("dialog .close")) {
  close.addEventListener("click", () => close.closest("dialog").close());
}

offered.then(({ methods }) => {
  showCatalogue(methods, (method, name) => open(async () => [await service.example(name)], method));
  const option = ({ name, summary }) => element("option", { value: name }, `${name}: ${summary}`);
  fill(
    byId("method"),
    element("option", { value: "" }, "Tell it from the files"),
    methods.map(option),
  );
}, fail);
