// The public routes. Addresses are relative to /app, so that they hold under any prefix.
// A call is { method, files, parts }, where the parts are the form's other fields, as text.

import { byId } from "./dom.js";

/** The service's own verdict on the inputs, as opposed to a failure that may pass. */
export class Refusal extends Error {
  constructor(errors) {
    super(errors[0].message);
    this.errors = errors;
  }
}

export const access = { needsKey: false };
let key = null;

export const address = (route) => new URL(route, document.baseURI).href;

export async function catalogue() {
  const offered = await (await checked(await reach("methods"))).json();
  access.needsKey = offered.needs_key;
  return offered;
}

export async function example(name) {
  const route = `examples/${encodeURIComponent(name)}`;
  const content = await (await checked(await reach(route))).blob();
  return { name: `${name}.json`, content, route };
}

export async function inspect(call, signal) {
  const query = call.method ? `?${new URLSearchParams({ method: call.method })}` : "";
  return (await post(`inspect${query}`, call, signal)).json();
}

export async function answer(call, format, signal) {
  return (await post(`${call.method}/file?format=${format}`, call, signal)).blob();
}

async function post(route, { files, parts }, signal) {
  const body = new FormData();
  for (const file of files) body.append("file", file.content, file.name);
  for (const [name, text] of Object.entries(parts)) body.append(name, text);
  if (access.needsKey && key === null) key = await askForKey(false);
  for (;;) {
    const headers = key === null ? {} : { "X-API-Key": asBytes(key) };
    const response = await reach(route, { method: "POST", body, headers, signal });
    if (response.status !== 401) return checked(response);
    const wasRefused = key !== null;
    [access.needsKey, key] = [true, null];
    key = await askForKey(wasRefused);
  }
}

async function reach(route, request) {
  try {
    return await fetch(address(route), request);
  } catch {
    throw new Error("The service cannot be reached.");
  }
}

async function checked(response) {
  if (response.ok) return response;
  const problem = await response.json().catch(() => null);
  if (problem?.errors && [400, 413, 422].includes(response.status)) {
    throw new Refusal(problem.errors);
  }
  throw new Error(problem?.detail ?? `The service answered with status ${response.status}.`);
}

/** A header takes one character for each byte. */
const asBytes = (text) => String.fromCharCode(...new TextEncoder().encode(text));

function askForKey(wasRefused) {
  const [dialog, field] = [byId("key-dialog"), byId("key")];
  byId("key-refused").hidden = !wasRefused;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve, reject) => {
    field.form.onsubmit = (event) => {
      event.preventDefault();
      dialog.close("given");
    };
    dialog.onclose = () => {
      if (dialog.returnValue) resolve(field.value.trim());
      else reject(new Error("The service needs a key."));
      field.value = "";
    };
  });
}
