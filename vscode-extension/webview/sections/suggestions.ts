import type { Suggestion, Suggestions } from "../../src/protocol";
import { button, count, html, prose } from "../dom";
import { paged } from "../paging";
import { rove } from "../roving";
import type { Matcher, Page, Section } from "../section";

const FIRST_GAINS = 3;
const FIRST_WHEN_ALONE = 20;

/** The ways to a smaller model. Beside a reduction, only the best gains show before the list is opened. */
export function suggestions(page: Page): Section {
  const list = html("div", { role: "toolbar", "aria-label": "Suggestions", "aria-orientation": "vertical" });
  const note = html("p", { class: "quiet", role: "status" });
  const element = html("section", { class: "suggestions" }, html("h2", {}, "Suggestions"), list, note);
  const resetStop = rove(list);
  let found: Suggestions | undefined;
  let matches: Matcher = () => true;
  let [searching, outdated] = [true, false];

  function draw({ observed, suggestions: all }: Suggestions): void {
    const wanted = all.filter(({ summary }) => matches(summary));
    const gains = wanted.filter(({ group }) => group === "gain").length;
    const first = observed && wanted.length === all.length ? Math.min(gains, FIRST_GAINS) : FIRST_WHEN_ALONE;
    const entry = ([index, each]: [number, Suggestion]) => {
      const begins = each.group !== (wanted[index - 1]?.group ?? (observed && "gain"));
      return html(
        "div",
        {},
        ...(begins ? [html("h3", {}, title(each, observed))] : []),
        suggestionRow(each, page),
      );
    };
    const quiet = observed && gains === 0 && wanted.length === all.length && !found?.note;
    list.replaceChildren(
      ...(quiet ? [html("p", { class: "quiet" }, "Nothing with fewer species was found.")] : []),
      ...paged([...wanted.entries()], first, entry, resetStop),
    );
    resetStop();
  }

  return {
    element,
    receive(message) {
      if (message.type === "notice") outdated = message.notice !== null;
      else if (message.type === "searching") searching = true;
      else if (message.type === "suggestions") [found, searching] = [ofSpecies(message.found), false];
      else if (message.type === "filter") matches = message.matches;
      else return;
      if (found && (message.type === "suggestions" || message.type === "filter")) draw(found);
      // The older list keeps its place, so that the page does not jump, but cannot be used.
      list.inert = searching || outdated;
      const nothing = found?.suggestions.length === 0 && !found.note;
      element.hidden = !searching && nothing && found?.observed === true;
      const words = searching ? "Searching…" : nothing ? "Nothing to gain was found." : (found?.note ?? "");
      note.replaceChildren(...prose(words));
      note.hidden = !words || (searching && list.hasChildNodes());
    },
  };
}

/** Fewer parameters have a section of their own. */
function ofSpecies(found: Suggestions): Suggestions {
  return { ...found, suggestions: found.suggestions.filter(({ rescaling }) => !rescaling) };
}

function title({ group }: Suggestion, observed: boolean): string {
  if (group === "observe") return observed ? "What else to observe" : "What to observe";
  return group === "gain" ? "Ways to make it smaller" : "No smaller than your reduction";
}

export function suggestionRow(suggestion: Suggestion, page: Page): HTMLElement {
  const { id, dimension, summary, title, inPlace, rescaling } = suggestion;
  const attributes = { class: "suggestion", title, "aria-label": title, "aria-description": summary };
  const element = button("", attributes, () => page.send({ type: "apply", id }));
  element.append(
    html("strong", {}, `→ ${count(rescaling?.after ?? dimension)}`),
    html("span", { class: "summary" }, summary),
    html("span", { class: "deed" }, inPlace ? "Apply" : "New file"),
  );
  return element;
}
