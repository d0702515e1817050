// Warnings and errors, and the cells that they are about.

import { element } from "./dom.js";

/** Each notice gets a `level`. Reading and computing may give the same one. */
export function graded(errors, warnings) {
  const level = ({ code }) => {
    if (code.startsWith("doubtful_")) return "doubt";
    return ["passed_over", "changed"].includes(code) ? "remark" : "warning";
  };
  const all = [
    ...errors.map((error) => ({ ...error, level: "error" })),
    ...warnings.map((warning) => ({ ...warning, level: level(warning) })),
  ];
  return [...new Map(all.map((notice) => [notice.pointer + notice.message, notice])).values()];
}

export const LEVELS = { error: "Error", doubt: "Check", warning: "Warning", remark: "Note" };

export const noticeNode = (notice, text, ...more) =>
  element(
    "p",
    { class: `note ${notice.level}` },
    element(
      "strong",
      {},
      `${LEVELS[notice.level]}${notice.reference ? ` ${notice.reference}` : ""}: `,
    ),
    text,
    more,
  );

/** Gives each notice that is about a cell on show its table, row, column and own words. */
export function placed(notices, tables) {
  const rowsOf = new Map(tables.map((t) => [t, new Map(t.rows.map((row) => [row.line, row]))]));
  return notices.map((notice) => {
    for (const table of tables) {
      const { letters, line, text } = cellOf(notice, table) ?? {};
      const row = rowsOf.get(table).get(Number(line));
      const column = row && table.columns.find(({ at }) => at === letters);
      if (column) return { ...notice, table, row, column, text, reference: letters + row.at };
    }
    return notice;
  });
}

// The pointer into a text file has only the line, so the message's own start is read instead.
function cellOf({ pointer, message }, { file, sheet }) {
  const start = sheet === null ? `${file}, line ` : `${file}, ${sheet}!`;
  if (!pointer.startsWith(`${file}:`) || !message.startsWith(start)) return null;
  const rest =
    sheet === null
      ? /^(?<line>\d+), column (?<letters>[A-Z]+): (?<text>.*)/s
      : /^(?<letters>[A-Z]+)(?<line>\d+): (?<text>.*)/s;
  return rest.exec(message.slice(start.length))?.groups;
}
