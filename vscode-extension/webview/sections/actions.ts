import { button, html } from "../dom";
import { rove } from "../roving";
import type { Page, Section } from "../section";

/** The formats that get a button of their own. The rest are one step further. */
const AT_HAND = ["sbml", "lump", "python", "matlab"];

export function actions(page: Page): Section {
  const element = html("div", { class: "actions", role: "toolbar", "aria-label": "Export and compare" });
  const resetStop = rove(element);
  return {
    element,
    receive(message) {
      if (message.type !== "overview" || element.hasChildNodes()) return;
      const exports = message.overview.formats
        .filter(({ key }) => AT_HAND.includes(key))
        .map(({ key, title, suffix }) =>
          button(
            key === "lump" ? suffix : title.replace(/ \(.*/, ""),
            { "aria-label": `Export as ${title}` },
            () => page.send({ type: "export", format: key }),
          ),
        );
      element.append(
        html("span", { class: "quiet" }, "Export"),
        ...exports,
        button("Other…", { "aria-label": "Export in another format" }, () =>
          page.send({ type: "export", format: null }),
        ),
        button("Compare as text", { class: "link apart" }, () => page.send({ type: "compare" })),
      );
      resetStop();
    },
  };
}
