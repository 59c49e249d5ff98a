/** One approximate model: its error, its curves, the steps that led to it and its equations. */
import type { Format, MeasuredPoint } from "../src/protocol";
import { onResize } from "./axes";
import { figure } from "./chart";
import { count, html, prose } from "./dom";
import { equations } from "./equations";
import { exportButtons } from "./exports";
import { paged } from "./paging";
import { rescalingView } from "./rescaling";
import { rove } from "./roving";
import type { Page } from "./section";

const FIRST_STEPS = 8;

export function pointView(point: MeasuredPoint, formats: readonly Format[], page: Page): HTMLElement[] {
  const exports = html(
    "div",
    { class: "actions", role: "toolbar", "aria-label": "Export this approximation" },
    ...exportButtons(formats, "Export this approximation", (format) =>
      page.send({ type: "export", format, approximation: point.id }),
    ),
  );
  rove(exports)();
  const picture = html("div", { class: "figure" });
  onResize(picture, () => picture.replaceChildren(...figure(point.plot, picture.clientWidth, "approximate")));
  const step = ({ sentence, dimension, cost }: MeasuredPoint["steps"][number]) =>
    html(
      "div",
      { class: "step", role: "listitem" },
      html("strong", {}, `→ ${count(dimension)}`),
      html("span", {}, ...prose(sentence)),
      html("span", { class: "quiet" }, cost),
    );
  return [
    html("h3", { class: "verdict" }, `≈ ${point.headline}`),
    html("p", { class: "quiet" }, point.explanation),
    ...point.warnings.map((warning) => html("p", { class: "problem" }, warning)),
    exports,
    picture,
    html("p", { class: "quiet" }, point.plot.difference),
    html(
      "div",
      { class: "titled" },
      html("h2", {}, "Steps"),
      html("span", { class: "quiet" }, "error so far, in the search's own scenarios"),
    ),
    html("div", { role: "list" }, ...paged(point.steps, FIRST_STEPS, step)),
    ...(point.rescaling ? rescalingView(point.rescaling) : []),
    ...equations(point, "Approximate equations"),
  ];
}
