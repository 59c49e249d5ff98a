import type { Plot, PlotProblem } from "../../src/protocol";
import { chart } from "../chart";
import { button, count, html, prose } from "../dom";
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
  const figure = html("div", { class: "figure" });
  const caption = html("div", { role: "status" });
  let shown: Plot | undefined;

  until.addEventListener("change", () => {
    if (!(until.valueAsNumber > 0)) until.value = "";
    page.send({ type: "plot", until: until.value ? until.valueAsNumber : null });
  });
  const draw = () =>
    figure.replaceChildren(...(shown ? [chart(shown, figure.clientWidth), legend(shown)] : []));
  window.addEventListener("resize", draw);

  const title = html(
    "div",
    { class: "titled" },
    html("h2", {}, "Simulation"),
    html("label", { class: "quiet" }, "until time ", until),
  );
  return {
    element: html("section", {}, title, figure, caption),
    receive(message) {
      if (message.type === "plotting") {
        figure.classList.add("outdated");
        caption.replaceChildren(html("p", { class: "quiet" }, "Simulating…"));
      } else if (message.type === "plot") {
        const { plot } = message;
        shown = "problem" in plot ? undefined : plot;
        figure.classList.remove("outdated");
        caption.replaceChildren("problem" in plot ? problem(plot, page) : difference(plot));
        draw();
      }
    },
  };
}

function legend({ curves, omitted }: Plot): HTMLElement {
  const key = (look: string, label: string) => html("li", {}, html("span", { class: `key ${look}` }), label);
  const more = omitted > 0 ? [html("li", { class: "quiet" }, `${count(omitted)} more not drawn`)] : [];
  const observables = curves.map(({ label }, index) => key(`colour-${index}`, label));
  return html(
    "ul",
    { class: "legend" },
    ...observables,
    ...more,
    key("original", "original"),
    key("reduced", "reduced"),
  );
}

function difference(plot: Plot): HTMLElement {
  return html("p", { class: "difference" }, plot.difference);
}

function problem({ problem, name }: PlotProblem, page: Page): HTMLElement {
  const link =
    name === null
      ? []
      : [button(`Go to ${name}`, { class: "link" }, () => page.send({ type: "reveal", name }))];
  return html("p", { class: "problem" }, ...prose(problem), " ", ...link);
}
