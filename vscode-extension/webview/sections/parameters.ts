import type { Rescaling, Suggestion } from "../../src/protocol";
import { html } from "../dom";
import { rescalingView } from "../rescaling";
import type { Matcher, Page, Section } from "../section";
import { suggestionRow } from "./suggestions";

/** The parameters that the reduced model has lost, or else those that it could lose, with a button for that. */
export function parameters(page: Page): Section {
  const element = html("section", { class: "rescaling", hidden: "" });
  let applied: Rescaling | undefined;
  let offer: Suggestion | undefined;
  let matches: Matcher = () => true;
  let [searching, outdated] = [true, false];

  function draw(): void {
    const shown = applied ?? offer?.rescaling;
    element.hidden = !shown;
    element.replaceChildren(
      ...(shown ? rescalingView(shown, matches) : []),
      ...(offer && !applied ? [suggestionRow(offer, page)] : []),
    );
  }

  return {
    element,
    receive(message) {
      if (message.type === "overview") applied = message.overview.rescaling ?? undefined;
      else if (message.type === "suggestions") {
        [offer, searching] = [message.found.suggestions.find((each) => each.rescaling), false];
      } else if (message.type === "filter") matches = message.matches;
      else if (message.type === "notice") outdated = message.notice !== null;
      else if (message.type === "searching") searching = true;
      else return;
      if (message.type !== "notice" && message.type !== "searching") draw();
      // An older offer keeps its place, so that the page does not jump, but cannot be used.
      element.inert = !applied && (searching || outdated);
    },
  };
}
