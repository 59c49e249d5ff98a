import type { Overview } from "../src/protocol";

/** What to show for each name: its display name where it is an id that says nothing, or else itself. */
export function labelsOf({ labels }: Overview): (name: string) => string {
  const shown = new Map(labels.map(({ name, label }) => [name, label]));
  return (name) => shown.get(name) ?? name;
}
