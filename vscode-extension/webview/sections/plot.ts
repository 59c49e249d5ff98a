import type { Plot, PlotProblem } from "../../src/protocol";
import { onResize } from "../axes";
import { figure } from "../chart";
import { button, html, prose } from "../dom";
import type { Page, Section } from "../section";

/** The observables of both models, overlaid, and how far apart they come. */
export function plot(page: Page): Section {
  const until = html("input", {
    type: "number",
    min: 0,
    step: "any",
    placeholder: "auto",
    value: page.until ?? "",
  });
  const picture = html("div", { class: "figure" });
  const caption = html("div", { role: "status" });
  let shown: Plot | undefined;

  until.addEventListener("change", () => {
    if (!(until.valueAsNumber > 0)) until.value = "";
    page.send({ type: "plot", until: until.value ? until.valueAsNumber : null });
  });
  const draw = () => picture.replaceChildren(...(shown ? figure(shown, picture.clientWidth) : []));
  onResize(picture, draw);

  const title = html(
    "div",
    { class: "titled" },
    html("h2", {}, "Simulation"),
    html("label", { class: "quiet" }, "until time ", until),
  );
  return {
    element: html("section", {}, title, picture, caption),
    receive(message) {
      if (message.type === "plotting") {
        picture.classList.add("outdated");
        caption.replaceChildren(html("p", { class: "quiet" }, "Simulating…"));
      } else if (message.type === "plot") {
        const { plot } = message;
        shown = "problem" in plot ? undefined : plot;
        picture.classList.remove("outdated");
        caption.replaceChildren("problem" in plot ? problem(plot, page) : difference(plot));
        draw();
      }
    },
  };
}

function difference(plot: Plot): HTMLElement {
  return html("p", { class: "difference" }, plot.difference);
}

function problem({ problem, name, label }: PlotProblem, page: Page): HTMLElement {
  const link =
    name === null
      ? []
      : [button(`Go to ${label ?? name}`, { class: "link" }, () => page.send({ type: "reveal", name }))];
  return html("p", { class: "problem" }, ...prose(problem), " ", ...link);
}
