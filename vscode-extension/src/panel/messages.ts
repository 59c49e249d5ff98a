/** What the extension and the panel's page tell each other. */
import type { MeasuredPoint, Overview, Path, Plot, PlotProblem, Suggestions } from "../protocol";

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
  | { type: "path"; path: Path }
  | { type: "point"; id: string; point: MeasuredPoint | { problem: string } }
  | { type: "showApproximation" }
  | { type: "plotting" }
  | { type: "plot"; plot: Plot | PlotProblem };

/** An `until` of null leaves the length of the simulation to the server. `tolerate` asks for the `option` line. */
export type FromPage =
  | { type: "ready"; until: number | null }
  | { type: "plot"; until: number | null }
  | { type: "reveal"; name: string }
  | { type: "export"; format: string | null; approximation?: string }
  | { type: "choose"; id: string }
  | { type: "tolerate" }
  | { type: "apply"; id: string }
  | { type: "compare" }
  | { type: "reduce" };

/** What VS Code keeps of a panel when its window is reloaded. */
export interface SavedState {
  readonly uri: string;
  readonly until: number | null;
}
