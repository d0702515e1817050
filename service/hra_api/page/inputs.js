// All that the user has given, and the calls that it amounts to.

export class Inputs {
  /** Each is { name, content }. An example also has the `route` that it came from. */
  files = [];
  method = null;
  isMethodChosen = false;
  encoding = "";
  /** By path: { path, was, value, words }. */
  changes = new Map();
  /** The words of the changes that were cleared, until the user is told. */
  cleared = [];

  constructor() {
    this.useMethod(null);
  }

  /** Options, corrections and changes mean nothing to another method. */
  useMethod(method) {
    this.method = method;
    /** By field. */
    this.options = new Map();
    /** By question: what the files lack inside one of their parts, as [path, value] pairs. */
    this.supplied = new Map();
    /** The tables of the layout, as they were after each correction. */
    this.layouts = [];
    this.keepChangesOf([]);
  }

  /** An edited copy of the files keeps a method that the user chose. Nothing else may hold still. */
  useFiles(files) {
    const names = (some) => JSON.stringify(some.map((file) => file.name).sort());
    this.isMethodChosen &&= names(files) === names(this.files);
    this.useMethod(this.isMethodChosen ? this.method : null);
    this.files = files;
    this.encoding = "";
  }

  /** A change holds for as long as these forms offer the value that it started from. */
  keepChangesOf(forms) {
    const controls = forms.flatMap((form) => form.controls);
    const offered = new Map(controls.map(({ path, value }) => [JSON.stringify(path), value]));
    for (const [key, { was, words }] of this.changes) {
      if (JSON.stringify(offered.get(key)) === JSON.stringify(was)) continue;
      this.changes.delete(key);
      this.cleared.push(words);
    }
  }

  /** Roles belong to a kind of table, so a new kind starts without them. */
  correct({ file, file_number, sheet, range }, correction) {
    const place = Object.entries({ file, file_number, sheet, range }).filter(([, at]) => at);
    const isElsewhere = (table) => place.some(([name, at]) => table[name] !== at);
    const kept = (this.layouts.at(-1) ?? []).filter((t) => !correction.kind || isElsewhere(t));
    const table = { ...Object.fromEntries(place), ...correction };
    this.layouts.push([...kept, table]);
  }

  /** Takes a form's values, as [path, value] pairs. With none, the files or the defaults hold. */
  answer(form, values) {
    const field = form.controls[0].path[0];
    if (form.part === "encoding") this.encoding = values[0]?.[1] ?? "";
    else if (form.part === "changes") this.supplied.set(form.title, values);
    else if (!values.length) this.options.delete(field);
    else if (form.controls[0].path.length === 1) this.options.set(field, values[0][1]);
    else this.options.set(field, nested([...this.#beside(form), ...values])[field]);
  }

  /** Two questions may be about one part, as are the top and the mission time of a tree. */
  #beside({ controls }) {
    const field = controls[0].path[0];
    return Object.entries(this.options.get(field) ?? {})
      .filter(([name]) => controls.every((control) => control.path[1] !== name))
      .map(([name, value]) => [[field, name], value]);
  }

  call({ withChanges }) {
    const tried = withChanges ? [...this.changes.values()] : [];
    const changes = [...[...this.supplied.values()].flat(), ...tried.map((c) => [c.path, c.value])];
    const parts = {
      options: this.options.size && JSON.stringify(Object.fromEntries(this.options)),
      layout: this.layouts.length && JSON.stringify({ tables: this.layouts.at(-1) }),
      changes: changes.length && JSON.stringify(nested(changes)),
      encoding: this.encoding,
    };
    const given = Object.entries(parts).filter(([, text]) => text);
    return { method: this.method, files: this.files, parts: Object.fromEntries(given) };
  }
}

export const isSameCall = (one, other) =>
  one.method === other?.method &&
  one.files === other.files &&
  JSON.stringify(one.parts) === JSON.stringify(other.parts);

/** Without prototypes, since a user's id may be "__proto__". */
function nested(pairs) {
  const whole = Object.create(null);
  for (const [path, value] of pairs) {
    let holder = whole;
    for (const step of path.slice(0, -1)) {
      holder[step] ??= Object.create(null);
      holder = holder[step];
    }
    // A copy, since a later pair may reach into it.
    holder[path.at(-1)] = structuredClone(value);
  }
  return whole;
}
