// Ranges of cells, as spreadsheets put them on the clipboard.

/** @typedef {{top: number, bottom: number, left: number, right: number}} Area */

const CELL = /("(?:[^"]|"")*"(?=[\t\n])|[^\t\n]*)([\t\n])/g;

/** @param {string[][]} rows */
export function rangeText(rows) {
  const quoted = (/** @type {string} */ cell) =>
    /[\t\n"]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return rows.map((cells) => cells.map(quoted).join("\t")).join("\n");
}

/** @param {string} text */
export function rowsIn(text) {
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
