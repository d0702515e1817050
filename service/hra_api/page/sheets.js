// The tables as they were read, with each notice at its cell.

import { aside, button, byId, counted, element, fill, link, rove } from "./dom.js";
import { LEVELS, noticeNode, placed } from "./notices.js";

const PASSED_OVER = "passed_over";
const USES = { id: "Ids", data: "Data", heading: "Headings", passed_over: "Passed over" };
const MOST_LISTED = 100;

const inWords = (name) => name.replaceAll("_", " ").replace("+", " and ");

/** `correct(table, correction)` gets a part of a layout. */
export function showSheets(inspection, notices, correct) {
  const tables = inspection?.tables ?? [];
  const all = placed(notices, tables);
  // Errors without a cell stand where the report would.
  const loose = all.filter((notice) => !notice.table && notice.level !== "error");
  const manyFiles = new Set(tables.map((table) => table.file)).size > 1;
  const more = inspection?.tables_left_out;
  const scrolled = [...byId("sheets").querySelectorAll(".grid")].map((grid) => [
    grid.scrollLeft,
    grid.scrollTop,
  ]);
  fill(
    byId("sheets"),
    tables.length ? legend(all) : inspection && aside("These files hold no spreadsheet to show."),
    tables.some((table) => table.row_roles.length) &&
      aside("Click a row number or column letter to change its role."),
    loose.slice(0, MOST_LISTED).map((notice) => noticeNode(notice, notice.message)),
    loose.length > MOST_LISTED &&
      aside(`And ${counted(loose.length - MOST_LISTED, "more warning")}.`),
    tables.map((table) => {
      const own = all.filter((notice) => notice.table === table);
      return section(table, own, manyFiles, (correction) => correct(table, correction));
    }),
    more > 0 && aside(`Read, but not shown: ${counted(more, "more table")}.`),
  );
  byId("sheets")
    .querySelectorAll(".grid")
    .forEach((grid, i) => {
      grid.scrollTo(...(scrolled[i] ?? [0, 0]));
    });
}

function legend(notices) {
  const jumps = Object.keys(LEVELS).map((level) => {
    const count = notices.filter((notice) => notice.table && notice.level === level).length;
    let next = 0;
    const jump = () => {
      const target = byId("sheets").querySelectorAll(`.grid .note.${level}`)[next++ % count];
      target.closest("details").open = true;
      target.tabIndex = -1;
      target.focus({ preventScroll: true });
      target.scrollIntoView({ block: "center" });
      const marked = target.closest("tr").previousSibling.querySelector(`.marked.${level}`);
      marked?.scrollIntoView({ block: "nearest", inline: "center" });
    };
    const noun = level === "remark" ? "note" : level;
    return count > 0 && button(counted(count, noun), jump, { class: `jump ${level}` });
  });
  const uses = Object.entries(USES).map(([use, text]) => element("span", { class: use }, text));
  return element("div", { class: "legend" }, uses, jumps);
}

function section(table, notices, withFile, correct) {
  const name = [withFile || table.sheet === null ? table.file : null, table.sheet];
  const title = `${name.filter(Boolean).join(", ")} ${table.range}`;
  const isIdle = table.kind === PASSED_OVER && notices.every(({ level }) => level === "remark");
  const kind = table.kind ? inWords(table.kind) : "not read";
  const cut = [
    table.rows_left_out && counted(table.rows_left_out, "more row"),
    table.columns_left_out && counted(table.columns_left_out, "more column"),
  ].filter(Boolean);
  const onchange = (event) => correct({ kind: event.target.value });
  const kinds = table.kinds.map((value) =>
    element("option", { value, selected: value === table.kind }, inWords(value)),
  );
  const picker = element("select", { onchange, "data-key": title }, kinds);
  return element(
    "details",
    { open: !isIdle, class: "table" },
    element("summary", {}, title, element("span", { class: "kind" }, kind)),
    kinds.length > 0 && aside(element("label", {}, "Read as ", picker)),
    grid(table, title, notices, correct),
    cut.length > 0 && aside(`Read, but not shown: ${cut.join(" and ")}.`),
  );
}

function grid(table, title, notices, correct) {
  const handles = [];
  const handle = (part, line) => {
    const words = [element("b", {}, line.at), " ", element("small", {}, inWords(line.role ?? ""))];
    if (!rolesOf(table, part).length) return element("span", {}, words);
    const onclick = (event) => offerRoles(event.currentTarget, table, part, line, correct);
    const label = `${nameOf(part, line)} ${inWords(line.role ?? "")}`;
    const about = { "aria-haspopup": "dialog", "aria-label": label, "data-key": title + line.at };
    handles.push(button(words, onclick, about));
    return handles.at(-1);
  };
  const heads = table.columns.map((c) => element("th", { scope: "col" }, handle("columns", c)));
  const rows = table.rows.map((row) => {
    const own = notices.filter((notice) => notice.row === row);
    const cells = row.cells.map((cell, i) =>
      cellNode(
        cell,
        own.find((n) => n.column === table.columns[i]),
      ),
    );
    const notes = own.map((notice) => told(notice, correct));
    return [
      element(
        "tr",
        { class: isHead(row) && "head" },
        element("th", { scope: "row" }, handle("rows", row)),
        cells,
      ),
      own.length > 0 &&
        element("tr", {}, element("td", { colspan: cells.length + 1, class: "told" }, notes)),
    ];
  });
  rove(handles);
  const head = element("thead", {}, element("tr", {}, element("td"), heads));
  const whole = element("table", { "aria-label": title }, head, element("tbody", {}, rows));
  return element("div", { class: "grid", tabindex: handles.length ? null : 0 }, whole);
}

function cellNode({ text, use }, notice) {
  const marks = notice ? ` marked ${notice.level}` : "";
  const title = text.length > 12 ? text : null;
  return element(
    "td",
    { class: use + marks, title },
    use === PASSED_OVER && text ? element("s", {}, text) : text,
  );
}

const isHead = (row) => row.cells.some(({ use }) => use === "heading") && row.role !== "title";
const rolesOf = (table, part) => (part === "rows" ? table.row_roles : table.column_roles);
const nameOf = (part, line) => `${part === "rows" ? "Row" : "Column"} ${line.at}`;
const withRole = (part, { at }, role) => ({ [part]: [{ at, role }] });

/** Where there are buttons, the message's advice on writing a layout is of no use. */
function told(notice, correct) {
  const buttons = mends(notice, correct);
  const text = buttons
    ? notice.text.replace(/(?<=\.) (If|Head) it [^.]* in the layout\.$/, "")
    : notice.text;
  return noticeNode(notice, text, buttons ?? namedRoles(notice, correct));
}

/** The roles that a message advises, where it is plain whether its row or its column is meant. */
function namedRoles({ text, table, row, column }, correct) {
  const advice = /the role "[^.]* in the layout/.exec(text)?.[0] ?? "";
  const offers = (part, line, other) =>
    rolesOf(table, part)
      .filter((role) => advice.includes(`"${role}"`) && !rolesOf(table, other).includes(role))
      .map((role) =>
        button(`${nameOf(part, line)}: ${inWords(role)}`, () =>
          correct(withRole(part, line, role)),
        ),
      );
  const all = [...offers("columns", column, "rows"), ...offers("rows", row, "columns")];
  return all.length > 0 && element("span", { class: "mends" }, all);
}

/** The two likely answers to a doubt, each one click away. */
function mends({ code, table, row, column }, correct) {
  if (code === "doubtful_table" && table.kinds.length) {
    const { kind, orientation } = table;
    const settled = orientation ? { kind, orientation } : { kind };
    return element(
      "span",
      { class: "mends" },
      link("It was read rightly", () => correct(settled)),
    );
  }
  const [part, line] = code === "doubtful_header" ? ["columns", column] : ["rows", row];
  const roles = rolesOf(table, part);
  if (!["doubtful_header", "doubtful_row"].includes(code) || !roles.length || !line.why)
    return null;
  const name = nameOf(part, line).replace(/^./, (letter) => letter.toLowerCase());
  const give = (role) => () => correct(withRole(part, line, role));
  const choose = (event) => offerRoles(event.currentTarget, table, part, line, correct);
  const asData = roles.find((role) => role === "data" || role === "value");
  const takeIn = asData ? [`Read ${name} as data`, give(asData)] : [`Give ${name} a role`, choose];
  const other = line.role === PASSED_OVER ? takeIn : [`Pass over ${name}`, give(PASSED_OVER)];
  const answers = [button(...other), link("It was read rightly", give(line.role))];
  return element("span", { class: "mends" }, answers);
}

function offerRoles(handle, table, part, line, correct) {
  const menu = byId("roles");
  const choose = (role) => {
    menu.hidePopover();
    handle.focus();
    correct(withRole(part, line, role));
  };
  const items = rolesOf(table, part).map((role) =>
    button(inWords(role), () => choose(role), { "aria-current": role === line.role && "true" }),
  );
  const title = element("h2", { id: "roles-title" }, `${nameOf(part, line)} holds`);
  menu.replaceChildren(title, ...items);
  rove(items);
  menu.showPopover();
  const { left, bottom } = handle.getBoundingClientRect();
  menu.style.left = `${left}px`;
  menu.style.top = `${Math.max(0, Math.min(bottom, innerHeight - menu.offsetHeight - 8))}px`;
  (items.find((item) => item.hasAttribute("aria-current")) ?? items[0]).focus();
}
