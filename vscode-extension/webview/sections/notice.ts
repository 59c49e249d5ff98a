import { button, html, prose } from "../dom";
import type { Page, Section } from "../section";

/** A bar that says why the rest of the page is not current. */
export function notice(page: Page): Section {
  const element = html("div", { role: "status" });
  return {
    element,
    receive(message) {
      if (message.type !== "notice") return;
      element.className = message.notice ? `notice ${message.notice.kind}` : "";
      element.replaceChildren(...(message.notice ? [html("span", {}, ...prose(message.notice.text))] : []));
      if (message.notice && message.notice.kind !== "working") {
        element.append(button("Reduce now", { class: "link" }, () => page.send({ type: "reduce" })));
      }
    },
  };
}
