// The cost falling and the bound rising, on a logarithmic scale.
import { svg } from "./dom.js";
import { figure, range } from "./words.js";

/** @import { Moment } from "./types.js" */

const PLOT = { left: 50, right: 550, top: 15, bottom: 190 };

/**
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
