/** The reduction panel's page: a column of sections. */
import type { SavedState, ToPage } from "../src/panel/messages";
import { html } from "./dom";
import { afterFocusIsReported } from "./focus";
import type { Page } from "./section";
import { actions } from "./sections/actions";
import { approximation, approximationLeads } from "./sections/approximation";
import { filter } from "./sections/filter";
import { flow } from "./sections/flow";
import { formulas } from "./sections/formulas";
import { headline } from "./sections/headline";
import { notice } from "./sections/notice";
import { parameters } from "./sections/parameters";
import { plot } from "./sections/plot";
import { suggestions } from "./sections/suggestions";

const vscode = acquireVsCodeApi<SavedState>();
const uri = decodeURIComponent(document.body.dataset.model ?? "");

const page: Page = {
  until: vscode.getState()?.until ?? null,
  send(message) {
    if (message.type === "ready" || message.type === "plot") vscode.setState({ uri, until: message.until });
    afterFocusIsReported(() => vscode.postMessage(message));
  },
  broadcast(message) {
    if (message.type === "overview" || (message.type === "suggestions" && !message.found.observed)) {
      main.hidden = false;
      main.classList.toggle("unobserved", message.type !== "overview");
    }
    if (message.type === "overview") {
      const above = approximationLeads(message.overview) ? head : simulation;
      // Moving an element takes the focus from it.
      if (above.element.nextSibling !== approximate.element) above.element.after(approximate.element);
    }
    if (message.type === "notice") main.classList.toggle("outdated", message.notice !== null);
    for (const section of [banner, ...sections]) section.receive(message);
  },
};

const banner = notice(page);
const [head, simulation, approximate] = [headline(page), plot(page), approximation(page)];
const sections = [
  head,
  actions(page),
  filter(page),
  flow(page),
  simulation,
  approximate,
  parameters(page),
  suggestions(page),
  formulas(),
];
const main = html("main", { hidden: "" }, ...sections.map((section) => section.element));
const exactTitle = html("h2", { class: "exact-title" }, "The exact model");
head.element.after(exactTitle);

document.body.append(banner.element, main);
window.addEventListener("message", (event: MessageEvent<ToPage>) => page.broadcast(event.data));
page.send({ type: "ready", until: page.until });
