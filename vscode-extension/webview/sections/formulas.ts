import katex from "katex";
import type { Formula, Overview } from "../../src/protocol";
import { count, html } from "../dom";
import { paged } from "../paging";
import type { Matcher, Section } from "../section";

const FIRST_FORMULAS = 10;

/** The macro-variables and the reduced equations, typeset. */
export function formulas(): Section {
  const element = html("div");
  let overview: Overview | undefined;
  let matches: Matcher = () => true;
  return {
    element,
    receive(message) {
      if (message.type === "overview") overview = message.overview;
      else if (message.type === "filter") matches = message.matches;
      else return;
      if (!overview) return;
      // Searching for a species finds the macro-variables that it went into.
      const homes = new Set(
        overview.merged.filter(({ species }) => species.some(matches)).map(({ name }) => name),
      );
      const wanted = ({ name }: Formula) => matches(name) || homes.has(name);
      element.replaceChildren(
        ...list(html("h2", {}, "Macro-variables"), overview.definitions.filter(wanted)),
        ...list(html("h2", {}, "Reduced equations"), overview.equations.filter(wanted)),
        ...list(html("h3", {}, "where"), overview.abbreviations),
      );
    },
  };
}

function list(title: HTMLElement, items: readonly Formula[]): HTMLElement[] {
  if (items.length === 0) return [];
  return [
    html("section", {}, title, html("div", { class: "formulas" }, ...paged(items, FIRST_FORMULAS, typeset))),
  ];
}

function typeset({ latex, omitted }: Formula): HTMLElement {
  const element = html("div", { class: "formula" });
  // Inline mathematics breaks into lines between its terms, which display mode does not.
  katex.render(`\\displaystyle ${latex}`, element, {
    throwOnError: false,
    strict: false,
    trust: false,
    maxExpand: 100_000,
  });
  if (omitted > 0) {
    const terms = omitted === 1 ? "1 long term" : `${count(omitted)} more terms`;
    element.append(html("span", { class: "quiet omitted" }, `${terms} in the export`));
  }
  return element;
}
