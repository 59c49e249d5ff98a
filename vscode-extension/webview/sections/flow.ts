import type { Overview } from "../../src/protocol";
import { button, count, html, svg } from "../dom";
import { labelsOf } from "../labels";
import { paged } from "../paging";
import { rove } from "../roving";
import type { Matcher, Page, Section } from "../section";

const FIRST_STREAMS = 4;
const FIRST_MERGED = 4;
const FIRST_OTHERS = 6;
const COLOURS = 6;

/** Which species flow into which macro-variable, which stay, and which drop out. */
export function flow(page: Page): Section {
  const picture = html("div", { class: "flow", role: "group", "aria-labelledby": "flow-title" });
  const resetStop = rove(picture);
  let overview: Overview | undefined;
  let label = (name: string) => name;
  let typed: Matcher = () => true;
  const matches = (name: string) => typed(name) || typed(label(name));

  const chip = (name: string, fate: string) => {
    const title = label(name) === name ? name : `${label(name)} (${name})`;
    const description = `${label(name)}, ${fate}. Go to the source`;
    return button(label(name), { class: "chip", title, "aria-label": description }, () =>
      page.send({ type: "reveal", name }),
    );
  };

  const merging = (group: Overview["merged"][number] & { colour: number }) => {
    const shown = matches(group.name) ? group.species : group.species.filter(matches);
    const sources = html("div", { class: "sources" });
    const ribbons = svg("svg", { class: "ribbons", preserveAspectRatio: "none", "aria-hidden": "true" });
    const fate = `${group.species.length > 1 ? "merged into" : "rescaled to"} ${label(group.name)}`;
    const redraw = () => drawRibbons(ribbons, sources.childElementCount);
    sources.append(...paged(shown, FIRST_MERGED, (name) => chip(name, fate), redraw));
    redraw();
    const target = end(
      html("span", { class: "target", title: group.name }, label(group.name)),
      group.species.length,
    );
    return html("div", { class: `stream merging colour-${group.colour}` }, sources, ribbons, target);
  };

  const straight = (names: readonly string[], kind: string, fate: string) => {
    const shown = names.filter(matches);
    if (shown.length === 0) return [];
    const sources = html(
      "div",
      { class: "sources" },
      ...paged(shown, FIRST_OTHERS, (name) => chip(name, fate)),
    );
    const target = end(html("span", { class: "fate" }, fate), names.length);
    return [html("div", { class: `stream ${kind}` }, sources, html("div", { class: "line" }), target)];
  };

  const element = html("section", {}, html("h2", { id: "flow-title" }, "Where each species goes"), picture);
  return {
    element,
    receive(message) {
      if (message.type === "overview") overview = message.overview;
      else if (message.type === "filter") typed = message.matches;
      else return;
      if (!overview) return;
      label = labelsOf(overview);
      const changed = overview.merged.length + overview.dropped.length > 0;
      element.hidden = !changed && overview.kept.every(matches);
      const groups = overview.merged
        .map((group, index) => ({ ...group, colour: index % COLOURS }))
        .filter(({ name, species }) => matches(name) || species.some(matches));
      picture.replaceChildren(
        ...paged(groups, FIRST_STREAMS, merging),
        ...straight(overview.dropped, "dropped", "not needed"),
        ...straight(overview.kept, "kept", "unchanged"),
      );
      if (!picture.hasChildNodes()) picture.append(html("p", { class: "quiet" }, "No name matches."));
      resetStop();
    },
  };
}

function end(label: HTMLElement, species: number): HTMLElement {
  const total = species > FIRST_MERGED ? [html("span", { class: "quiet" }, `${count(species)} species`)] : [];
  return html("div", { class: "end" }, label, ...total);
}

/** A curve from each row on the left to the middle of the right. A row is one unit high. */
function drawRibbons(ribbons: SVGElement, rows: number): void {
  ribbons.setAttribute("viewBox", `0 0 2 ${rows}`);
  const curves = Array.from(
    { length: rows },
    (_, row) => `M0 ${row + 0.5}C1 ${row + 0.5} 1 ${rows / 2} 2 ${rows / 2}`,
  );
  ribbons.replaceChildren(svg("path", { d: curves.join("") }));
}
