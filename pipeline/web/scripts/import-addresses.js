// Cells as an example names them: `Sheet 1!D4`, `F4+G4`, `D4[Ada North]`, `D4[1]#2` or `Sheet 1!`.

import { columnOf } from "./import-sheet.js";

/** @import { FileSheet } from "./import-sheet.js" */

/** @typedef {[from: number, to: number]} Part Some letters of a cell's text. */

const PIECE = /([A-Z]+)(\d+)(?:\[(.*?)\](?:#\d+)?)?(?=\+[A-Z]+\d|$)/gs;

/**
 * Like `D4[1]#2`, without the sheet.
 * @param {{name: string, text: string}} cell
 * @param {Part} [part]
 */
export function pieceOf({ name, text }, part) {
  const marked = part && text.slice(...part);
  if (!part || !marked || marked === text) return name;
  let place = 1;
  let at = text.indexOf(marked);
  while (at >= 0 && at < part[0]) {
    place += 1;
    at = text.indexOf(marked, at + marked.length);
  }
  const standsOnce = text.indexOf(marked) === text.lastIndexOf(marked);
  return standsOnce ? `${name}[${marked}]` : `${name}[${marked}]#${place}`;
}

/**
 * @param {FileSheet} sheet
 * @param {string} piece If it is empty, the sheet's name itself is meant.
 */
export function addressOn(sheet, piece) {
  return sheet.name ? `${sheet.name}!${piece}` : piece;
}

/**
 * The sheet and the cells that an address names, and what stands there.
 * @param {string} address
 * @param {FileSheet[]} sheets
 */
export function lookUp(address, sheets) {
  const named = sheets.filter((each) => address.startsWith(`${each.name}!`));
  const [longest] = named.sort((one, other) => other.name.length - one.name.length);
  const sheet = longest ?? sheets[0];
  const pieces = longest ? address.slice(sheet.name.length + 1) : address;
  const found = [...pieces.matchAll(PIECE)].map(([, letters, row, marked]) => {
    const cell = sheet.cell(Number(row), columnOf(letters));
    return { cell, text: marked ?? cell.text };
  });
  return {
    sheet,
    cells: found.map(({ cell }) => cell),
    text: pieces ? found.map(({ text }) => text).join(" ") : sheet.name,
  };
}
