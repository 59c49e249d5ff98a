import { ticks } from "d3-array";
import type { Curve, Plot, Spread, Values } from "../src/protocol";
import { DIGIT_WIDTH, HEIGHT, MARGIN, tickLabel } from "./axes";
import { count, html, svg } from "./dom";
import { byMagnitude, valueRange } from "./scales";

type Coloured = Curve & { readonly colour: number };

/** The curves of both models, with their legend. `reduced` is what to call the second model. */
export function figure(plot: Plot, width: number, reduced = "reduced"): Element[] {
  const curves = plot.curves.map((curve, colour) => ({ ...curve, colour }));
  const groups = byMagnitude(curves);
  const height = groups.length > 1 ? 0.7 * HEIGHT : HEIGHT;
  const charts = groups.map((group) => chart(plot, group, reduced, width, height));
  return [...charts, legend(plot, reduced)];
}

/** Each observable as a broad pale line for the original model, with the reduced model dashed on top. */
function chart(plot: Plot, curves: Coloured[], reduced: string, width: number, height: number): SVGElement {
  const { until, times, events } = plot;
  const [low, high] = valueRange(curves.flatMap(valuesOf));
  const levels = ticks(low, high, 4);
  const left = 10 + DIGIT_WIDTH * Math.max(4, ...levels.map((level) => tickLabel(level).length));
  const right = Math.max(width - MARGIN.right, left + 1);
  const floor = height - MARGIN.bottom;
  const x = (time: number) => left + (time / until) * (right - left);
  const y = (value: number) => MARGIN.top + ((high - value) / (high - low)) * (floor - MARGIN.top);
  const point = (value: number, index: number) => `${x(times[index] ?? 0).toFixed(1)} ${y(value).toFixed(1)}`;

  // An undefined value leaves a gap.
  const line = (values: Values) =>
    values
      .map((value, index) => {
        const pen = typeof values[index - 1] === "number" ? "L" : "M";
        return value === null ? "" : pen + point(value, index);
      })
      .join("");
  const band = (spread: Spread) => {
    const edge = (values: Values) =>
      values.flatMap((value, index) => (value === null ? [] : point(value, index)));
    const outline = [...edge(spread.low), ...edge(spread.high).reverse()];
    return outline.length > 0 ? `M${outline.join("L")}Z` : "";
  };

  const names = curves.map((curve) => curve.label).join(", ");
  const description = `${names} from time 0 to ${tickLabel(until)}, in the original and the ${reduced} model`;
  return svg(
    "svg",
    {
      class: "chart",
      viewBox: `0 0 ${right + MARGIN.right} ${height}`,
      role: "img",
      "aria-label": description,
    },
    ...levels.flatMap((level) => [
      svg("line", { x1: left, x2: right, y1: y(level), y2: y(level) }),
      svg("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, tickLabel(level)),
    ]),
    ...ticks(0, until, Math.max(2, Math.min(6, width / 90))).map((time) =>
      svg("text", { x: x(time), y: height - 3, "text-anchor": "middle" }, tickLabel(time)),
    ),
    ...events.map((time) =>
      svg(
        "path",
        { class: "event", d: `M${x(time).toFixed(1)} ${floor}l4 7h-8z` },
        svg("title", {}, `An event at time ${tickLabel(time)}`),
      ),
    ),
    ...curves.flatMap(({ spread, colour }) =>
      spread
        ? [
            svg("path", { class: `spread of-original colour-${colour}`, d: band(spread.original) }),
            svg("path", { class: `spread of-reduced colour-${colour}`, d: band(spread.reduced) }),
          ]
        : [],
    ),
    ...curves.flatMap((curve) => [
      svg("path", { class: `original colour-${curve.colour}`, d: line(curve.original) }),
      svg("path", { class: `reduced colour-${curve.colour}`, d: line(curve.reduced) }),
    ]),
  );
}

function valuesOf({ original, reduced, spread }: Curve): Values {
  const edges = spread ? [spread.original, spread.reduced].flatMap(({ low, high }) => [...low, ...high]) : [];
  return [...original, ...reduced, ...edges];
}

function legend({ curves, omitted, events }: Plot, reduced: string): HTMLElement {
  const key = (look: string, label: string) => html("li", {}, html("span", { class: `key ${look}` }), label);
  const hasSpread = curves.some((curve) => curve.spread);
  return html(
    "ul",
    { class: "legend" },
    ...curves.map(({ label }, index) => key(`colour-${index}`, label)),
    ...(omitted > 0 ? [html("li", { class: "quiet" }, `${count(omitted)} more not drawn`)] : []),
    key("original", "original"),
    ...(hasSpread ? [key("of-original", "its spread")] : []),
    key("reduced", reduced),
    ...(hasSpread ? [key("of-reduced", "its spread")] : []),
    ...(events.length > 0 ? [key("event", "event")] : []),
  );
}
