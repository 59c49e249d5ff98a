/** What the server adds to the Language Server Protocol. docs/protocol.md describes it. */

/** How far a result can be trusted. Whatever shows one handles each, in a `switch` or a `Record`. */
export type ResultStatus = ProofStatus | "approximate";
/** The statuses of an exact reduction. */
export type ProofStatus = "probable" | "proved";

export interface Status {
  readonly uri: string;
  readonly state: "idle" | "working" | "stale" | "error" | ResultStatus;
  readonly text: string;
  readonly detail: string;
  /** Only a reduced file with its original beside it has this. */
  readonly original?: Standing;
}

/** Whether a reduced file still holds for its original. */
export interface Standing {
  readonly state: "working" | "proved" | "approximate" | "refuted" | "undecided";
  readonly text: string;
  readonly detail: string;
}

/** The parameters of `lumpwise/search`. */
export interface Search {
  readonly uri: string;
  readonly state: "none" | "running" | "ended";
}

/** The parameters of `lumpwise/approximation`. `text` is empty unless one was found. */
export interface Approximation {
  readonly uri: string;
  readonly state: "none" | "running" | "ended";
  readonly text: string;
  readonly detail: string;
}

/** Which of a model's results a command is about. With neither field, it is the one that the file asks for. */
export interface Which {
  readonly exact?: boolean;
  readonly approximation?: string;
}

/** The answer to `lumpwise/path`. `best` is the id of the smallest point that was found within the tolerance. */
export interface Path {
  readonly headline: string;
  readonly note: string;
  readonly option: string;
  readonly tolerance: number;
  readonly exactDimension: number;
  readonly exactLabel: string;
  readonly best: string | null;
  readonly points: readonly PathPoint[];
}

/** Unless it is `fresh`, the error is from the search's own scenarios. */
export interface PathPoint {
  readonly id: string;
  readonly dimension: number;
  readonly error: number;
  readonly fresh: boolean;
  readonly label: string;
}

/** The answer to `lumpwise/point`. */
export interface MeasuredPoint extends Formulas {
  readonly id: string;
  readonly headline: string;
  readonly explanation: string;
  readonly warnings: readonly string[];
  readonly steps: readonly { sentence: string; dimension: number; cost: string }[];
  readonly plot: Plot;
}

/** The answer to `lumpwise/suggestions`. `note` says why the list may not be complete. */
export interface Suggestions {
  readonly observed: boolean;
  readonly note: string;
  readonly suggestions: readonly Suggestion[];
}

export interface Suggestion {
  readonly id: string;
  readonly group: "gain" | "observe" | "other";
  readonly dimension: number;
  readonly summary: string;
  readonly title: string;
  readonly inPlace: boolean;
  /** Only the suggestion of kind `rescale` has this. */
  readonly rescaling?: Rescaling;
}

/** Each group is a set of parameters that the data cannot tell apart. The `notes` say what that rests on. */
export interface Rescaling {
  readonly before: number;
  readonly after: number;
  readonly groups: readonly { parameters: readonly string[]; sentence: string }[];
  readonly notes: readonly string[];
}

export interface Format {
  readonly key: string;
  readonly title: string;
  readonly suffix: string;
}

/** The answer to `lumpwise/panel`. Only `latex` fields are LaTeX; all other strings are plain text. */
export interface Overview extends Formulas {
  readonly status: ProofStatus;
  readonly headline: string;
  readonly tolerance: number | null;
  readonly explanation: string;
  readonly warnings: readonly string[];
  readonly sizes: readonly { label: string; before: number; after: number }[];
  readonly merged: readonly { name: string; species: readonly string[] }[];
  readonly kept: readonly string[];
  readonly dropped: readonly string[];
  readonly labels: readonly { name: string; label: string }[];
  readonly formats: readonly Format[];
}

/** A smaller model's mathematics. It has a `rescaling` and new `parameters` if its file asks for fewer. */
export interface Formulas {
  readonly rescaling?: Rescaling | null;
  readonly definitions: readonly Formula[];
  readonly parameters?: readonly Formula[];
  readonly equations: readonly Formula[];
  readonly events: readonly Formula[];
  readonly observables: readonly Formula[];
  readonly abbreviations: readonly Formula[];
}

/** An equation for `name`. When it is too long to read, `latex` leaves out `omitted` terms. */
export interface Formula {
  readonly name: string;
  readonly latex: string;
  readonly omitted: number;
  readonly changed: boolean;
}

/** The answer to `lumpwise/plot`. A value that is undefined or infinite is null. */
export interface Plot {
  readonly until: number;
  readonly times: readonly number[];
  readonly curves: readonly Curve[];
  readonly events: readonly number[];
  readonly omitted: number;
  readonly difference: string;
}

/** An approximation's curves have a `spread`: how low and high each model goes in its scenarios. */
export interface Curve {
  readonly label: string;
  readonly original: Values;
  readonly reduced: Values;
  readonly spread?: { readonly original: Spread; readonly reduced: Spread };
}

export interface Spread {
  readonly low: Values;
  readonly high: Values;
}

export type Values = readonly (number | null)[];

/** What `lumpwise/plot` answers when the model cannot be simulated. `name` is where to look. */
export interface PlotProblem {
  readonly problem: string;
  readonly name: string | null;
  readonly label?: string | null;
}

/** Whether a model in this state has a reduction of its present text. */
export function hasResult(state: Status["state"]): state is ResultStatus {
  switch (state) {
    case "probable":
    case "proved":
    case "approximate":
      return true;
    case "idle":
    case "working":
    case "stale":
    case "error":
      return false;
  }
}
