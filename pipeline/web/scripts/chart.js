// The charts: a run's cost and bound, and how the lengths of people's days are spread.
import { svg } from "./dom.js";
import { counted, figure, range } from "./words.js";

/** @import { Moment, Spread } from "./types.js" */

const PLOT = { left: 50, right: 550, top: 15, bottom: 190 };

/**
 * The cost falling and the bound rising, on a logarithmic scale.
 * @param {Moment[]} history At least one must have a cost.
 * @param {number} seconds
 */
export function costChart(history, seconds) {
  const end = Math.max(seconds, 0.01);
  const highest = Math.max(1, ...history.map((moment) => moment.cost ?? 0));
  const x = (/** @type {number} */ time) => PLOT.left + ((PLOT.right - PLOT.left) * time) / end;
  const y = (/** @type {number} */ cost) =>
    PLOT.bottom - ((PLOT.bottom - PLOT.top) * Math.log1p(cost)) / Math.log1p(highest);

  const curve = (/** @type {"cost" | "bound"} */ key) => {
    const points = history.filter((moment) => moment[key] !== null);
    const [first, ...later] = points.map((moment) => ({
      x: x(moment.seconds),
      y: y(moment[key] ?? 0),
    }));
    const steps = later.map((point) => `H${point.x}V${point.y}`).join("");
    const last = points[points.length - 1][key] ?? 0;
    const label = { class: key, x: PLOT.right + 6, y: y(last) + (key === "cost" ? -2 : 12) };
    return [
      svg("path", { class: key, d: `M${first.x} ${first.y}${steps}H${PLOT.right}` }),
      svg("text", label, `${key} ${figure(last)}`),
    ];
  };
  const levels = [0, ...range(1, 12).map((power) => 10 ** power)].filter(
    (level) => level <= highest,
  );
  const lines = levels.map((level) => [
    svg("line", { x1: PLOT.left, x2: PLOT.right, y1: y(level), y2: y(level) }),
    svg("text", { x: PLOT.left - 6, y: y(level) + 4, "text-anchor": "end" }, figure(level)),
  ]);
  const times = range(0, 5)
    .map((quarter) => (end * quarter) / 4)
    .map((time) =>
      svg(
        "text",
        { x: x(time), y: PLOT.bottom + 20, "text-anchor": "middle" },
        `${+time.toPrecision(2)} s`,
      ),
    );
  const frame = {
    viewBox: "0 0 640 215",
    role: "img",
    "aria-label": "The cost falls and the bound rises over the run",
  };
  return svg("svg", frame, lines, times, curve("bound"), curve("cost"));
}

const BARS = { left: 6, right: 434, top: 32, bottom: 150 };

/**
 * All its numbers, for those who cannot see it.
 * @param {Spread} spread
 */
function spreadInWords({ title, axis, unit, usual, first, second }) {
  const lengths = first.flatMap((days, at) =>
    days || second[at]
      ? `${counted(at + 1, unit)}: ${counted(days, "day")} in the first, ${figure(second[at])} in the second.`
      : [],
  );
  return [`${title} (${axis}).`, ...lengths, `Usual: up to ${counted(usual, unit)}.`].join(" ");
}

/**
 * For each length of day, a hollow bar for the first timetable and a full one for the second.
 * @param {Spread} spread
 */
export function spreadChart(spread) {
  const { axis, usual, first, second } = spread;
  const step = (BARS.right - BARS.left) / first.length;
  const width = Math.min(0.42 * step, 30);
  const most = Math.max(...first, ...second);
  const x = (/** @type {number} */ length) => BARS.left + step * length;
  const centred = (/** @type {number} */ x, /** @type {number} */ y, /** @type {string} */ text) =>
    svg("text", { x, y, "text-anchor": "middle" }, text);

  const bar = (/** @type {"first" | "second"} */ side, /** @type {number} */ at) => {
    const days = spread[side][at];
    // A single very long day is what matters most, so it must not vanish.
    const height = Math.max(2, ((BARS.bottom - BARS.top) * days) / most);
    const left = x(at + 0.5) - (side === "first" ? width : 0);
    const top = BARS.bottom - height;
    return (
      days > 0 && [
        svg("rect", { class: side, x: left, y: top, width, height }),
        svg("g", { class: "count" }, centred(left + width / 2, top - 3, String(days))),
      ]
    );
  };
  const lengths = first.map((_, at) => [
    bar("first", at),
    bar("second", at),
    centred(x(at + 0.5), BARS.bottom + 14, String(at + 1)),
  ]);
  const limit = usual > 0 && [
    svg("line", { class: "usual", x1: x(usual), x2: x(usual), y1: 2, y2: BARS.bottom }),
    svg("text", { x: x(usual) - 4, y: 11, "text-anchor": "end" }, "usual"),
  ];
  return svg(
    "svg",
    { viewBox: "0 0 440 184", role: "img", "aria-label": spreadInWords(spread) },
    svg("line", { x1: BARS.left, x2: BARS.right, y1: BARS.bottom, y2: BARS.bottom }),
    limit,
    lengths,
    centred(x(first.length / 2), BARS.bottom + 30, axis),
  );
}
