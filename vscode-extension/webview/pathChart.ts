import { least, nice, ticks } from "d3-array";
import type { Path, PathPoint } from "../src/protocol";
import { DIGIT_WIDTH, HEIGHT, MARGIN, tickLabel } from "./axes";
import { html, svg } from "./dom";
import { errorTicks } from "./scales";

const TOP = 22;
const LABEL_WIDTH = 52;
/** Between the exact model, which has no place on a logarithmic axis, and the smallest error. */
const GAP = 72;

/** Size against error for each model on the path. A click chooses the nearest. */
export function pathChart(
  path: Path,
  chosen: string | undefined,
  width: number,
  choose: (point: PathPoint) => void,
): Element[] {
  const { points, tolerance, exactDimension } = path;
  const marks = errorTicks(
    points.map(({ error }) => error),
    tolerance,
  );
  const [first = 1, last = 1] = [marks[0], marks.at(-1)];
  const [, highest] = nice(0, exactDimension, Math.min(4, exactDimension));
  const left = 14 + DIGIT_WIDTH * Math.max(3, String(highest).length);
  const right = Math.max(width - MARGIN.right, left + GAP + 1);
  const floor = HEIGHT - MARGIN.bottom;
  const x = (error: number) =>
    left + GAP + ((right - left - GAP) * Math.log(Math.max(error, first) / first)) / Math.log(last / first);
  const y = (size: number) => floor - (size / highest) * (floor - TOP);
  const clipped = points.some(({ error }) => error < first);
  const stride = Math.ceil((LABEL_WIDTH * (marks.length - 1)) / (right - left - GAP));
  const radius = points.length > 40 ? 2.5 : 4;
  const exact = { cx: left + 10, cy: y(exactDimension) };

  const dot = (point: PathPoint) => {
    const look = `point ${point.fresh ? "fresh" : "searched"}`;
    const place = { cx: x(point.error), cy: y(point.dimension), r: radius };
    return svg("circle", { class: look, ...place }, svg("title", {}, point.label));
  };
  const ring = ({ error, dimension }: PathPoint) =>
    svg("circle", { class: "chosen", cx: x(error), cy: y(dimension), r: 8 });
  const way = points.map(({ error, dimension }) => `L${x(error).toFixed(1)} ${y(dimension).toFixed(1)}`);
  const chart = svg(
    "svg",
    {
      class: "chart path",
      viewBox: `0 0 ${right + MARGIN.right} ${HEIGHT}`,
      role: "img",
      "aria-label": `Size against error, for ${points.length} approximate models`,
    },
    svg("rect", {
      class: "beyond",
      x: x(tolerance),
      y: TOP,
      width: right - x(tolerance),
      height: floor - TOP,
    }),
    svg("text", { x: 0, y: 11 }, "equations"),
    ...ticks(0, highest, Math.min(4, highest)).flatMap((size) => [
      svg("line", { x1: left, x2: right, y1: y(size), y2: y(size) }),
      svg("text", { x: left - 6, y: y(size) + 4, "text-anchor": "end" }, tickLabel(size)),
    ]),
    svg("text", { x: exact.cx, y: HEIGHT - 5, "text-anchor": "middle" }, "exact"),
    ...marks
      .filter((_, index) => index % stride === 0)
      .map((error) =>
        svg(
          "text",
          { x: x(error), y: HEIGHT - 5, "text-anchor": "middle" },
          (clipped && error === first ? "≤" : "") + percent(error),
        ),
      ),
    svg("path", { class: "tolerance", d: `M${x(tolerance)} ${TOP - 6}V${floor}` }),
    svg("text", { x: x(tolerance), y: 11, "text-anchor": "middle" }, `${percent(tolerance)} error`),
    svg("path", { class: "way", d: `M${exact.cx} ${exact.cy}${way.join("")}` }),
    svg("circle", { class: "exact", ...exact, r: 4 }, svg("title", {}, `${exactDimension}, with no error`)),
    ...points.map(dot),
    ...points.filter(({ id }) => id === chosen).map(ring),
  );
  chart.addEventListener("click", ({ clientX, clientY }) => {
    const at = new DOMPoint(clientX, clientY).matrixTransform(chart.getScreenCTM()?.inverse());
    const nearest = least(points, (point) => Math.hypot(x(point.error) - at.x, y(point.dimension) - at.y));
    if (nearest) choose(nearest);
  });
  const key = (look: string, label: string) => html("li", {}, html("span", { class: `key ${look}` }), label);
  const legend = html(
    "ul",
    { class: "legend" },
    key("exact", path.exactLabel),
    key("fresh", "error measured in new scenarios"),
    key("searched", "error in the search's own scenarios, which flatter it"),
  );
  return [chart, legend];
}

function percent(share: number): string {
  return `${tickLabel(100 * share)}%`;
}
