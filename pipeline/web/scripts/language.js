// The faculty's language. The English text is the key to its translation.

/** @typedef {{code: string, messages?: Record<string, string[]>, forms?: number[]}} Catalogue */

const WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/**
 * @param {string} text
 * @param {Record<string, string | number>} values
 */
function filled(text, values) {
  return text.replace(/\{(\w+)\}/g, (blank, name) => String(values[name] ?? blank));
}

export class Language {
  /** @param {Catalogue} catalogue */
  constructor({ code, messages = {}, forms = [] }) {
    this.code = code === "en" ? "en-GB" : code; // which puts the day before the month
    this.messages = new Map(Object.entries(messages));
    this.forms = forms;
  }

  /**
   * @param {string} text
   * @param {Record<string, string | number>} values
   */
  say(text, values = {}) {
    return filled(this.messages.get(text)?.[0] ?? text, values);
  }

  /**
   * @param {number} number
   * @param {string} one
   * @param {string} many
   */
  count(number, one, many) {
    const form = this.forms[number] ?? this.forms[100 + (number % 100)];
    const text = this.messages.get(one)?.[form] ?? (number === 1 ? one : many);
    return filled(text, { n: number.toLocaleString(this.code) });
  }

  /**
   * @param {string} date Like 2027-03-09.
   * @param {Intl.DateTimeFormatOptions} parts
   */
  date(date, parts = { weekday: "short", day: "numeric", month: "short" }) {
    return new Date(date).toLocaleDateString(this.code, { ...parts, timeZone: "UTC" });
  }

  /**
   * English names of days are translated, in full or short as they are. Others stay.
   * @param {string[]} names
   */
  days(names) {
    const typed = names.map((name) => name.toLowerCase().replace(/\.$/, ""));
    const numbers = typed.map((name) => WEEKDAYS.findIndex((day) => day.startsWith(name)));
    const areEnglish = !numbers.includes(-1) && typed.every((name) => name.length > 1);
    if (!areEnglish || this.code.startsWith("en")) return names;
    const weekday = typed.every((name) => WEEKDAYS.includes(name)) ? "long" : "short";
    return numbers.map((number) => this.date(`2024-01-0${number + 1}`, { weekday })); // from a Monday
  }

  /**
   * @param {string} first
   * @param {string} last
   */
  dates(first, last) {
    const format = new Intl.DateTimeFormat(this.code, {
      day: "numeric",
      month: "short",
      year: "numeric",
      timeZone: "UTC",
    });
    return format.formatRange(new Date(first), new Date(last));
  }
}
