import katex from "katex";
import type { Formula, Formulas } from "../src/protocol";
import { count, html } from "./dom";
import { paged } from "./paging";

const FIRST_FORMULAS = 10;
/** A model with no more equations than this is shown whole. */
const FEW = 6;

/** A smaller model, typeset. What is as in the original is folded, and typeset only when it is opened. */
export function equations(
  formulas: Formulas,
  title: string,
  wanted: (formula: Formula) => boolean = () => true,
): HTMLElement[] {
  const listed = formulas.equations.filter(wanted);
  const folds = listed.length > FEW && listed.some(({ changed }) => !changed);
  const leads = ({ changed }: Formula) => changed || !folds;
  const follows = (formula: Formula) => !leads(formula);
  const rest = listed.filter(follows);
  const fold = html("details", {}, html("summary", {}, unchanged(rest.length, listed.length)));
  const fill = () =>
    fold.append(
      ...list(null, rest),
      ...list(html("h3", {}, "where"), formulas.abbreviations.filter(follows)),
    );
  fold.addEventListener("toggle", fill, { once: true });
  return [
    ...list(html("h2", {}, "Macro-variables"), formulas.definitions.filter(wanted)),
    ...list(html("h2", {}, "New parameters"), formulas.parameters?.filter(wanted) ?? []),
    ...list(html("h2", {}, title), listed.filter(leads)),
    ...list(html("h2", {}, "Events"), formulas.events),
    ...list(html("h2", {}, "Observables"), formulas.observables),
    ...list(html("h3", {}, "where"), formulas.abbreviations.filter(leads)),
    ...(folds ? [fold] : []),
  ];
}

function unchanged(folded: number, all: number): string {
  if (folded === all) return `${count(all)} equations, as in the original`;
  return `${count(folded)} more ${folded === 1 ? "equation" : "equations"}, as in the original`;
}

function list(title: HTMLElement | null, items: readonly Formula[]): HTMLElement[] {
  if (items.length === 0) return [];
  const formulas = html("div", { class: "formulas" }, ...paged(items, FIRST_FORMULAS, typeset));
  return [html("section", {}, title ?? "", formulas)];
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
