// Putting back a class that is struck out. See pipeline/read/listing/example/striking.py.
import { addressOn, lookUp } from "./import-addresses.js";

/** @import { Said } from "./import-choices.js" */
/** @import { Cell, FileSheet } from "./import-sheet.js" */

/**
 * A strike is taken back with all that went with it. One of those others comes back alone.
 * @param {Said} said
 * @param {FileSheet} sheet
 * @param {Cell} cell
 * @returns {Partial<Said>}
 */
export function putBack({ struck, spared }, sheet, cell) {
  const address = addressOn(sheet, cell.name);
  const isInItsRow = (/** @type {string} */ each) =>
    each.startsWith(addressOn(sheet, "")) && lookUp(each, [sheet]).cells[0]?.row === cell.row;
  const ofItsRow = sheet.lit.struckRows.includes(cell.row) && struck.filter(isInItsRow).at(-1);
  const own = struck.includes(address) ? address : ofItsRow;
  return own ? { struck: struck.filter((each) => each !== own) } : { spared: [...spared, address] };
}
