const STEPS: Partial<Record<string, number>> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

/**
 * Make the buttons in `group` one Tab stop, with the arrow keys, Home and End inside it.
 * Call the returned function after replacing them.
 */
export function rove(group: HTMLElement): () => void {
  const buttons = () => [...group.querySelectorAll("button")];
  const stopAt = (stop: EventTarget | null | undefined) => {
    for (const each of buttons()) each.tabIndex = each === stop ? 0 : -1;
  };
  group.addEventListener("focusin", ({ target }) => target instanceof HTMLButtonElement && stopAt(target));
  group.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const all = buttons();
    const step = STEPS[event.key];
    const index = step
      ? all.findIndex((each) => each === event.target) + step
      : { Home: 0, End: all.length - 1 }[event.key];
    if (index === undefined) return;
    event.preventDefault();
    all[index]?.focus();
  });
  return () => stopAt(buttons()[0]);
}
