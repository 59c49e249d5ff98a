import { extent, nice, ticks } from "d3-array";
import type { Plot, Values } from "../src/protocol";
import { svg } from "./dom";

const HEIGHT = 190;
const MARGIN = { top: 8, right: 20, bottom: 22 };
const DIGIT_WIDTH = 7;

/** Each observable as a broad pale band for the original model, with the reduced model dashed on top. */
export function chart({ until, times, curves }: Plot, width: number): SVGElement {
  const [low, high] = valueRange(curves.flatMap(({ original, reduced }) => [...original, ...reduced]));
  const levels = ticks(low, high, 4);
  const left = 10 + DIGIT_WIDTH * Math.max(...levels.map((level) => label(level).length));
  const right = Math.max(width - MARGIN.right, left + 1);
  const x = (time: number) => left + (time / until) * (right - left);
  const y = (value: number) =>
    MARGIN.top + ((high - value) / (high - low)) * (HEIGHT - MARGIN.top - MARGIN.bottom);

  // An undefined value leaves a gap.
  const line = (values: Values) =>
    values
      .map((value, index) => {
        const pen = typeof values[index - 1] === "number" ? "L" : "M";
        return value === null ? "" : `${pen}${x(times[index] ?? 0).toFixed(1)} ${y(value).toFixed(1)}`;
      })
      .join("");

  const names = curves.map((curve) => curve.label).join(", ");
  const description = `${names} from time 0 to ${label(until)}, in the original and the reduced model`;
  return svg(
    "svg",
    {
      class: "chart",
      viewBox: `0 0 ${right + MARGIN.right} ${HEIGHT}`,
      role: "img",
      "aria-label": description,
    },
    ...levels.flatMap((level) => [
      svg("line", { x1: left, x2: right, y1: y(level), y2: y(level) }),
      svg("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, label(level)),
    ]),
    ...ticks(0, until, Math.max(2, Math.min(6, width / 90))).map((time) =>
      svg("text", { x: x(time), y: HEIGHT - 5, "text-anchor": "middle" }, label(time)),
    ),
    ...curves.flatMap(({ original, reduced }, index) => [
      svg("path", { class: `original colour-${index}`, d: line(original) }),
      svg("path", { class: `reduced colour-${index}`, d: line(reduced) }),
    ]),
  );
}

/** Round bounds that take in zero, so that the solver's noise on a constant is not blown up. */
function valueRange(values: Values): [number, number] {
  const [least = 0, greatest = 0] = extent([0, ...values.filter((value) => value !== null)]);
  if (least === greatest) return [0, 1];
  const noise = 1e-6 * (greatest - least);
  return nice(Math.min(0, least + noise), Math.max(0, greatest - noise), 4);
}

function label(value: number): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(6));
  return size !== 0 && (size >= 1e6 || size < 1e-3)
    ? rounded.toExponential().replace("+", "")
    : String(rounded);
}
