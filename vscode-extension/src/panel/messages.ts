/** What the extension and the panel's page tell each other. */
import type { Overview, Plot, PlotProblem, Suggestions } from "../protocol";

/** Why what the page shows is not the reduction of the present text. */
export interface Notice {
  readonly kind: "working" | "stale" | "error";
  readonly text: string;
}

export type ToPage =
  | { type: "overview"; overview: Overview }
  | { type: "notice"; notice: Notice | null }
  | { type: "searching" }
  | { type: "suggestions"; found: Suggestions }
  | { type: "plotting" }
  | { type: "plot"; plot: Plot | PlotProblem };

/** An `until` of null leaves the length of the simulation to the server. */
export type FromPage =
  | { type: "ready"; until: number | null }
  | { type: "plot"; until: number | null }
  | { type: "reveal"; name: string }
  | { type: "export"; format: string | null }
  | { type: "apply"; id: string }
  | { type: "compare" }
  | { type: "reduce" };

/** What VS Code keeps of a panel when its window is reloaded. */
export interface SavedState {
  readonly uri: string;
  readonly until: number | null;
}
