// Choosing which week a grid shows: the usual one, one of the cycle, or one of the term by its dates.
import { button, el, one, select } from "./dom.js";
import { later } from "./term.js";
import { range } from "./words.js";

/** @import { Timetable } from "./timetable.js" */

/** On a phone the week is a list of days, in which today may be far down. */
export function scrollToToday() {
  const today = one(document, ".today");
  const isList = matchMedia("(max-width: 760px)").matches;
  if (today && isList && today.getBoundingClientRect().bottom > innerHeight) today.scrollIntoView();
}

/**
 * @param {Timetable} timetable
 * @param {(week: string) => void} choose Gets a week's number, 0 for all, or its first date.
 * @param {{usual: boolean, dated: boolean}} kinds
 */
export function weekChoice({ data, term, language, shownWeek, shownDate }, choose, kinds) {
  const dates = (kinds.dated && term?.weeks) || [];
  const numbers = kinds.usual ? range(0, data.cycle > 1 ? data.cycle + 1 : 1) : [];
  if (numbers.length + dates.length < 2) return null;
  const all = data.cycle > 1 ? language.say("All weeks") : language.say("The usual week");
  /** @type {[string | number, string][]} */
  const options = numbers.map((n) => [n, n ? language.say("Week {n}", { n }) : all]);
  for (const date of dates) options.push([date, language.dates(date, later(date, 6))]);
  const choice = select(
    { name: "week", "aria-label": language.say("Week") },
    options,
    (kinds.dated && shownDate) || shownWeek,
  );
  choice.addEventListener("change", () => choose(choice.value));
  const current = kinds.dated && term?.currentWeek;
  const today =
    current &&
    button(
      language.say("Today"),
      () => {
        choose(current);
        scrollToToday();
      },
      { name: "today" },
    );
  if (!kinds.dated || !shownDate) return [choice, today];
  const step = (
    /** @type {string} */ mark,
    /** @type {string} */ label,
    /** @type {number} */ by,
  ) => {
    const date = dates[dates.indexOf(shownDate) + by];
    return button(mark, () => choose(date), {
      name: `week${by}`,
      "aria-label": label,
      disabled: !date,
    });
  };
  const turning = [
    step("‹", language.say("The week before"), -1),
    choice,
    step("›", language.say("The week after"), 1),
  ];
  return [el("span", { class: "turning" }, turning), today];
}
