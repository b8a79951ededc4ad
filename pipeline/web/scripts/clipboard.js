// Ranges of cells, as spreadsheets put them on the clipboard.
import { plain, range } from "./words.js";

/** @import { CellEdit } from "./table-types.js" */
/** @import { Sheet } from "./sheet.js" */
/** @typedef {{top: number, bottom: number, left: number, right: number}} Area */

const CELL = /("(?:[^"]|"")*"(?=[\t\n])|[^\t\n]*)([\t\n])/g;

/** @param {string[][]} rows */
export function rangeText(rows) {
  const quoted = (/** @type {string} */ cell) =>
    /[\t\n"]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return rows.map((cells) => cells.map(quoted).join("\t")).join("\n");
}

/** @param {string} text */
function rowsIn(text) {
  const lines = `${text.replace(/\r\n?/g, "\n").replace(/\n$/, "")}\n`;
  /** @type {string[][]} */
  const rows = [[]];
  for (const [, cell, ending] of lines.matchAll(CELL)) {
    // Spreadsheets quote only a cell that needs it. Other quotes are part of the text.
    const isQuoted = /^".*([\t\n]|"").*"$/s.test(cell);
    rows[rows.length - 1].push((isQuoted ? cell.slice(1, -1).replaceAll('""', '"') : cell).trim());
    if (ending === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

/**
 * If these cells are the headers of some columns, the keys of those.
 * @param {Sheet} sheet
 * @param {string[]} cells
 */
function keysNamedBy(sheet, cells) {
  const bare = (/** @type {string} */ name) => plain(name).replace(/[\s_]/g, "");
  const keys = cells.map(
    (cell) =>
      sheet.columns.find(({ header, key }) => [bare(header), bare(key)].includes(bare(cell)))?.key,
  );
  return cells.length > 1 && keys.every(Boolean) ? keys : null;
}

/**
 * What pasting would do. One value fills the whole area, and a range with headers goes under them.
 * @param {Sheet} sheet
 * @param {Area} area
 * @param {string} text
 * @returns {CellEdit[]}
 */
export function pasted(sheet, { top, bottom, left, right }, text) {
  let rows = rowsIn(text);
  if (rows.length === 1 && rows[0].length === 1) {
    const [[value]] = rows;
    rows = range(top, bottom + 1).map(() => range(left, right + 1).map(() => value));
  }
  const named = keysNamedBy(sheet, rows[0]);
  const keys = named ?? sheet.columns.slice(left).map((column) => column.key);
  if (rows.some((cells) => cells.slice(keys.length).some(Boolean))) {
    throw new Error("Nothing was pasted: it has more columns than there are from this cell on.");
  }
  return (named ? rows.slice(1) : rows).flatMap((cells, down) =>
    cells
      .slice(0, keys.length)
      .map((cell, at) => /** @type {CellEdit} */ ([sheet.numberAt(top + down), keys[at], cell])),
  );
}
