/** What the charts share. */

export const HEIGHT = 190;
export const MARGIN = { top: 8, right: 20, bottom: 22 };
export const DIGIT_WIDTH = 7;

/** A number beside an axis. */
export function tickLabel(value: number): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(6));
  return size !== 0 && (size >= 1e6 || size < 1e-3)
    ? rounded.toExponential().replace("+", "")
    : String(rounded);
}

/** Call `draw` whenever the element gets another width, as it does when it is first shown. */
export function onResize(element: HTMLElement, draw: () => void): void {
  let width = 0;
  new ResizeObserver(() => {
    if (element.clientWidth === width || element.clientWidth === 0) return;
    width = element.clientWidth;
    requestAnimationFrame(draw);
  }).observe(element);
}
