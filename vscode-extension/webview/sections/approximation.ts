import type { Format, Overview, Path, PathPoint } from "../../src/protocol";
import { onResize } from "../axes";
import { button, html, prose } from "../dom";
import { pathChart } from "../pathChart";
import { pointView } from "../point";
import type { Page, Section } from "../section";

/** While a key is held down, the points on the way are not measured. */
const PAUSE_MS = 250;

/** Whether the approximation is what the user came for: the file asks for one, or nothing is exact. */
export function approximationLeads({ tolerance, merged, dropped }: Overview): boolean {
  return tolerance !== null || merged.length + dropped.length === 0;
}

/** The smaller models that have an error, in a frame of their own so that none passes for proved. */
export function approximation(page: Page): Section {
  const title = html("h2", { id: "approximation-title", "aria-live": "polite" });
  const note = html("p", { class: "quiet" });
  const picture = html("div", { class: "figure" });
  const slider = html("input", { type: "range", min: 0, step: 1, "aria-label": "Choose a model" });
  const choice = html("span", { class: "quiet" });
  const ask = button("", { class: "link apart" }, () => page.send({ type: "tolerate" }));
  const detail = html("div", { class: "measured" });
  const progress = html("div", { role: "status" });
  const chooser = html("div", { class: "actions chooser" }, slider, choice, ask);
  const body = html("div", {}, picture, chooser, progress, detail);
  const element = html(
    "section",
    { class: "approximation", "aria-labelledby": title.id, hidden: "" },
    title,
    note,
    body,
  );
  let formats: readonly Format[] = [];
  let leads = false;
  let path: Path | undefined;
  let chosen: string | undefined;
  let timer: number | undefined;

  const draw = () => {
    const index = path?.points.findIndex(({ id }) => id === chosen) ?? -1;
    slider.value = String(Math.max(index, 0));
    choice.textContent = path?.points[index]?.label ?? "Choose a point to measure it";
    slider.setAttribute("aria-valuetext", choice.textContent);
    picture.replaceChildren(
      ...(path?.points.length ? pathChart(path, chosen, picture.clientWidth, choose) : []),
    );
  };

  function choose({ id }: PathPoint, pause = 0): void {
    chosen = id;
    detail.inert = true;
    progress.replaceChildren(html("p", { class: "quiet" }, "Measuring this model in new scenarios…"));
    draw();
    clearTimeout(timer);
    timer = setTimeout(() => page.send({ type: "choose", id }), pause);
  }

  function show(found: Path): void {
    path = found;
    // Beside an exact reduction, that nothing more was found is no news.
    element.hidden = found.points.length === 0 && !(leads && (found.headline || found.note));
    title.textContent = `≈ ${found.headline || (found.points.length > 0 ? "Approximations" : "No approximation")}`;
    note.replaceChildren(...prose(found.note));
    ask.replaceChildren(...prose(found.option ? `Write \`${found.option}\`` : ""));
    ask.hidden = !found.option;
    body.hidden = found.points.length === 0;
    body.inert = false;
    slider.max = String(found.points.length - 1);
    if (!found.points.some(({ id }) => id === chosen)) {
      const best = found.points.find(({ id }) => id === found.best);
      chosen = undefined;
      clearTimeout(timer);
      detail.replaceChildren();
      progress.replaceChildren();
      if (best) choose(best);
    }
    draw();
  }

  slider.addEventListener("input", () => {
    const point = path?.points[slider.valueAsNumber];
    if (point) choose(point, PAUSE_MS);
  });
  onResize(picture, draw);

  return {
    element,
    receive(message) {
      if (message.type === "overview") {
        formats = message.overview.formats;
        leads = approximationLeads(message.overview);
      } else if (message.type === "notice" && message.notice) {
        body.inert = true;
      } else if (message.type === "path") {
        show(message.path);
      } else if (message.type === "point" && message.id === chosen) {
        const { point } = message;
        progress.replaceChildren();
        detail.inert = false;
        detail.replaceChildren(
          ...("problem" in point
            ? [html("p", { class: "problem" }, ...prose(point.problem))]
            : pointView(point, formats, page)),
        );
      } else if (message.type === "showApproximation") {
        element.scrollIntoView();
      }
    },
  };
}
