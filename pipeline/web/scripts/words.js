// Numbers and names as text.

/**
 * @param {number} first
 * @param {number} end
 */
export function range(first, end) {
  return Array.from({ length: Math.max(0, end - first) }, (_, index) => first + index);
}

/** @param {number} number */
export function figure(number) {
  return number.toLocaleString("en");
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function counted(number, noun) {
  return `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;
}

/** @param {number} change */
export function signed(change) {
  if (change === 0) return "±0";
  return change > 0 ? `+${figure(change)}` : `−${figure(-change)}`;
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * A rule's name as it may be typed, like `Max days`, in the form that Urnik has it.
 * @param {string} text
 */
export function ruleName(text) {
  return text.toLowerCase().replace(/[\s-]+/g, "_");
}

// Letters whose marks are part of them, so that Unicode cannot take them apart.
/** @type {Readonly<Record<string, string>>} */
const PLAIN_LETTERS = {
  đ: "d",
  ð: "d",
  ł: "l",
  ø: "o",
  ı: "i",
  ß: "ss",
  æ: "ae",
  œ: "oe",
  þ: "th",
};

/**
 * The text as it is typed on any keyboard.
 * @param {string} text
 */
export function plain(text) {
  const unmarked = text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "");
  return unmarked.replace(/\P{ASCII}/gu, (letter) => PLAIN_LETTERS[letter] ?? letter);
}

/** The name of the browser's time zone. */
export function ownZone() {
  return Intl.DateTimeFormat().resolvedOptions().timeZone;
}
