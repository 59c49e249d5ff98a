import type { FromPage, ToPage } from "../src/panel/messages";

/** One part of the page. It hears every message, and redraws itself for those that concern it. */
export interface Section {
  readonly element: HTMLElement;
  receive(message: Message): void;
}

/** A `filter` comes from the page itself. `matches` tells whether a name was searched for. */
export type Message = ToPage | { type: "filter"; matches: Matcher };
export type Matcher = (name: string) => boolean;

/** What a section may do beyond its own element. */
export interface Page {
  readonly until: number | null;
  send(message: FromPage): void;
  broadcast(message: Message): void;
}
