import type { Format } from "../src/protocol";
import { button, html } from "./dom";

/** The formats that get a button of their own. The rest are one step further. */
const AT_HAND = ["sbml", "lump", "python", "matlab"];

/** `deed` says what is exported, for those who do not see where the buttons stand. */
export function exportButtons(
  formats: readonly Format[],
  deed: string,
  press: (format: string | null) => void,
): HTMLElement[] {
  const atHand = formats
    .filter(({ key }) => AT_HAND.includes(key))
    .map(({ key, title, suffix }) =>
      button(
        key === "lump" ? suffix : title.replace(/ \(.*/, ""),
        { "aria-label": `${deed} as ${title}` },
        () => press(key),
      ),
    );
  return [
    html("span", { class: "quiet" }, deed),
    ...atHand,
    button("Other…", { "aria-label": `${deed} in another format` }, () => press(null)),
  ];
}
