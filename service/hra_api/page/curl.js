// A call as a command for a POSIX shell.

import { byId } from "./dom.js";
import { access, address } from "./service.js";

// Pasted as it is, a control character would act on the terminal.
const spelt = (mark) => `'"$(printf '\\${mark.charCodeAt(0).toString(8)}')"'`;
const forShell = (text) =>
  `'${text.replaceAll("'", "'\\''").replace(/[^\n -~\u0080-\uffff]/g, spelt)}'`;
// Outside quotes, curl gives commas and semicolons in a name a meaning of their own.
const forCurl = (text) => `"${text.replace(/["\\]/g, "\\$&")}"`;

function command({ method, files, parts }) {
  // An example is on no disk, so it comes down a pipe.
  const piped = files.find((file) => file.route);
  const source = (file) =>
    file === piped ? `-;filename=${forCurl(file.name)}` : forCurl(`./${file.name}`);
  const lines = [
    `curl -sS --fail-with-body ${forShell(address(`${method}/file`))}`,
    ...(access.needsKey ? ['-H "X-API-Key: $API_KEY"'] : []),
    ...files.map((file) => `-F ${forShell(`file=@${source(file)}`)}`),
    ...Object.entries(parts).map(([name, text]) => `--form-string ${forShell(`${name}=${text}`)}`),
  ];
  const feed = piped ? `curl -sS ${forShell(address(piped.route))} |\n` : "";
  return feed + lines.join(" \\\n  ");
}

export async function copyAsCurl(call) {
  const field = byId("command");
  field.value = command(call);
  byId("curl-dialog").showModal();
  field.select();
  const advice = [
    call.files.some((file) => !file.route) ? "Run it in the folder that holds the files." : "",
    access.needsKey ? "Put your key in the variable API_KEY first." : "",
    "It prints JSON: add ?format=html or ?format=xlsx to the address for a report.",
  ].join(" ");
  byId("curl-advice").textContent = `Copy the selected text. ${advice}`;
  try {
    await navigator.clipboard.writeText(field.value);
    byId("curl-advice").textContent = `Copied. ${advice}`;
  } catch {
    // Browsers keep the clipboard from a page that is served without TLS.
  }
}
