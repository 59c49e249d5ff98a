import { button, html } from "../dom";
import { exportButtons } from "../exports";
import { rove } from "../roving";
import type { Page, Section } from "../section";

/** Taking the exact reduction along. */
export function actions(page: Page): Section {
  const element = html("div", { class: "actions", role: "toolbar", "aria-label": "Export and compare" });
  const resetStop = rove(element);
  return {
    element,
    receive(message) {
      if (message.type !== "overview" || element.hasChildNodes()) return;
      element.append(
        ...exportButtons(message.overview.formats, "Export", (format) =>
          page.send({ type: "export", format }),
        ),
        button("Compare as text", { class: "link apart" }, () => page.send({ type: "compare" })),
      );
      resetStop();
    },
  };
}
