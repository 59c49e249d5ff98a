import { html } from "../dom";
import type { Page, Section } from "../section";

const FEW = 20;

/** A search box, for models that are too large to take in at a glance. */
export function filter(page: Page): Section {
  const label = "Find a species or a macro-variable";
  const element = html("input", { type: "search", class: "filter", placeholder: label, "aria-label": label });
  element.addEventListener("input", () => {
    const wanted = element.value.trim().toLowerCase();
    page.broadcast({ type: "filter", matches: (name) => name.toLowerCase().includes(wanted) });
  });
  return {
    element,
    receive(message) {
      if (message.type === "overview") {
        element.hidden = !element.value && (message.overview.sizes[0]?.before ?? 0) <= FEW;
      } else if (message.type === "suggestions" && !message.found.observed) {
        element.hidden = !element.value && message.found.suggestions.length <= FEW;
      }
    },
  };
}
