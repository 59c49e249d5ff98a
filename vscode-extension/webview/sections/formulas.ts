import type { Overview } from "../../src/protocol";
import { html } from "../dom";
import { equations } from "../equations";
import { labelsOf } from "../labels";
import type { Matcher, Section } from "../section";

/** The macro-variables and the reduced equations, typeset. */
export function formulas(): Section {
  const element = html("div");
  let overview: Overview | undefined;
  let typed: Matcher = () => true;
  return {
    element,
    receive(message) {
      if (message.type === "overview") overview = message.overview;
      else if (message.type === "filter") typed = message.matches;
      else return;
      if (!overview) return;
      const label = labelsOf(overview);
      const matches = (name: string) => typed(name) || typed(label(name));
      // Searching for a species finds the macro-variables that it went into.
      const homes = new Set(
        overview.merged.filter(({ species }) => species.some(matches)).map(({ name }) => name),
      );
      element.replaceChildren(
        ...equations(overview, "Reduced equations", ({ name }) => matches(name) || homes.has(name)),
      );
    },
  };
}
