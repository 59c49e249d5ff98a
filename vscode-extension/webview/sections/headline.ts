import type { Overview, ProofStatus } from "../../src/protocol";
import { button, count, html, prose } from "../dom";
import type { Page, Section } from "../section";
import { approximationLeads } from "./approximation";

/** The sizes before and after, and the status in plain words. */
export function headline(page: Page): Section {
  const element = html("header", { "aria-live": "polite" });
  const pointer = button("", { class: "link pointer", hidden: "" }, () =>
    page.broadcast({ type: "showApproximation" }),
  );
  return {
    element,
    receive(message) {
      if (message.type === "path") {
        pointer.textContent = `≈ ${message.path.headline}`;
        pointer.hidden = message.path.best === null;
      }
      if (message.type === "suggestions" && !message.found.observed) {
        const hint = "Choose below what must be kept, or name it yourself in a line such as `observe P`.";
        element.replaceChildren(
          html("h1", {}, "Nothing is observed yet"),
          html("p", { class: "quiet" }, ...prose(hint)),
        );
      }
      if (message.type !== "overview") return;
      const { status, headline, explanation, warnings, sizes } = message.overview;
      element.replaceChildren(
        html("h1", {}, mark(status), html("span", {}, headline)),
        html("p", { class: "quiet" }, explanation),
        ...(approximationLeads(message.overview) ? [] : [pointer]),
        ...(sizes.some(({ before, after }) => before !== after)
          ? [html("dl", { class: "sizes" }, ...sizes.map(size))]
          : []),
        ...warnings.map((warning) => html("p", { class: "problem" }, warning)),
      );
    },
  };
}

function mark(status: ProofStatus): HTMLElement {
  return html("span", { class: `mark ${status}`, "aria-hidden": "true" }, sign(status));
}

function sign(status: ProofStatus): string {
  switch (status) {
    case "proved":
      return "✓";
    case "probable":
      return "?";
  }
}

function size({ label, before, after }: Overview["sizes"][number]): HTMLElement {
  const change = html("dd", {}, `${count(before)} → `, html("strong", {}, count(after)));
  return html("div", {}, html("dt", {}, label), change);
}
