"""The smallest model within a tolerance, with its error measured. Importing its modules, but `goal`, loads CasADi.

None of this is public. The editor and the command line use:

- `goal.Goal`, and `goal.goal_for(model, ...)`, which fills in what the model's `option` lines say.
- `pipeline.explore(model, goal, progress=..., beyond=...) -> paths.Path`. It runs in the calling process unless it is
  given `workers`. `progress` gets a `routes.Progress` after each step, and may raise to end the search.
  `path.result` is what `lumpwise.reduce` returns. `path.points` are all sizes on the way, each with its `dimension`,
  its `steps` (each with a `sentence`) and its `error` in the search's own scenarios.
- `paths.result_at(path, point) -> Reduction`: any point, measured afresh. Every exporter takes it.
- `measurement.curves_of(reduction) -> Curves`: both models' observables in the measured scenarios.

Goals, paths, results and curves pickle. A `Reduction` that was made with a tolerance has an `approximation`, and its
status is `approximate` if that has steps.

Inside, a model is a draft (`drafts`). Each kind of step (`steps`) proposes changes to it, `estimates` ranks them all at
once, and `search` measures the best as `trials` in `scenarios`. `measurement` alone gives the error that is reported.
"""
