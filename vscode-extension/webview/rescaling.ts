import type { Rescaling } from "../src/protocol";
import { html, prose } from "./dom";
import { paged } from "./paging";
import type { Matcher } from "./section";

const FIRST_GROUPS = 4;
const FIRST_NOTES = 4;

/** What the data cannot tell apart, in words, and what that rests on. */
export function rescalingView({ groups, notes }: Rescaling, matches: Matcher = () => true): HTMLElement[] {
  const wanted = groups.filter(({ parameters, sentence }) => parameters.some(matches) || matches(sentence));
  return [
    html("h2", {}, "Fewer parameters"),
    ...paged(wanted, FIRST_GROUPS, ({ sentence }) => html("p", { class: "tied" }, ...prose(sentence))),
    ...paged(notes, FIRST_NOTES, (note) => html("p", { class: "quiet note" }, ...prose(note))),
  ];
}
