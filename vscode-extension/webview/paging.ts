import { button, count, html } from "./dom";

const FURTHER = 100;

/** The elements of the first `first` items, and a button for more. Thousands of items cost nothing unseen. */
export function paged<T>(
  items: readonly T[],
  first: number,
  draw: (item: T) => HTMLElement,
  onGrow?: () => void,
): HTMLElement[] {
  // A button in place of the last item would save no room.
  const shown = items.length > first + 1 ? first : items.length;
  const elements = items.slice(0, shown).map(draw);
  const rest = items.slice(shown);
  if (rest.length === 0) return elements;

  const more = html("div", { class: "more" });
  const label =
    rest.length > FURTHER + 1 ? `${FURTHER} of ${count(rest.length)} more…` : `${rest.length} more…`;
  more.append(
    button(label, { class: "link", "aria-label": `Show ${label}` }, () => {
      const added = paged(rest, FURTHER, draw, onGrow);
      more.replaceWith(...added);
      onGrow?.();
      (added[0]?.querySelector("button") ?? added[0])?.focus();
    }),
  );
  return [...elements, more];
}
