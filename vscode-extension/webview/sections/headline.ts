import type { Overview, ProofStatus } from "../../src/protocol";
import { count, html, prose } from "../dom";
import type { Section } from "../section";

/** The sizes before and after, and the status in plain words. */
export function headline(): Section {
  const element = html("header", { "aria-live": "polite" });
  return {
    element,
    receive(message) {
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
        html("dl", { class: "sizes" }, ...sizes.map(size)),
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
