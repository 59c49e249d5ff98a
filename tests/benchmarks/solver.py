"""Repeated solves of curated BioModels, in our solver and in a warm libRoadRunner.

Both give every species at 101 times, at the same relative tolerance. The times are processor times.
"""

import argparse
import gzip
import json
import sys
import time
from itertools import chain, count
from statistics import geometric_mean, median
from typing import NamedTuple

import libsbml
import numpy as np
from rich.progress import track

import lumpwise
from lumpwise.simulation.horizon import natural_horizon
from lumpwise.simulation.solver import Solver
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import name
from tests.benchmarks.measuring import print_table, report_targets
from tests.corpus import ABSENT, CORPUS
from tests.outside_judges import load_runner, selection_for

_TOLERANCE = 1e-6
_REPEATS = 5
_MOST_TIMES_SLOWER = 4


class Timing(NamedTuple):
    build: float
    solve: float
    judge_load: float
    judge_solve: float

    @property
    def ratio(self):
        return self.solve / self.judge_solve


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.solver", description=__doc__)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth model")
    parser.add_argument("--each", action="store_true", help="print each model's times")
    arguments = parser.parse_args()
    if CORPUS is None:
        sys.exit(ABSENT)
    spans = json.loads((CORPUS / "biomodels/approximate.json").read_text())
    expected = json.loads((CORPUS / "biomodels/expected.json").read_text())
    groups = {
        "without events": list(spans),
        "with events": [key for key, entry in expected.items() if entry.get("obstacle") == "events"],
    }
    measured, failed = {}, 0
    for group, keys in groups.items():
        timings = measured[group] = []
        for key in track(keys[:: arguments.every], f"Solving models {group}", transient=True):
            try:
                timings.append(_measure(key, spans.get(key)))
            except RuntimeError as error:
                print(f"{key} is left out, since libRoadRunner fails: {str(error)[:80]}")
            except ModelError as error:
                failed += 1
                print(f"{key}: {error.diagnostics[0].message}")
            else:
                if arguments.each:
                    print(key, *map(_milliseconds, timings[-1]), f"{timings[-1].ratio:.1f}")
    measured["all"] = list(chain(*measured.values()))
    rows, ratios = [], {}
    for group, timings in measured.items():
        ratios[group] = geometric_mean(timing.ratio for timing in timings)
        medians = [_milliseconds(median(column)) for column in zip(*timings, strict=True)]
        rows.append([group, len(timings), *medians, f"{ratios[group]:.2f}"])
    claim = f"over all, a solve takes {ratios['all']:.2f} times libRoadRunner's, at most {_MOST_TIMES_SLOWER}"
    targets = {
        claim: ratios["all"] <= _MOST_TIMES_SLOWER,
        f"we fail on {failed} models that libRoadRunner solves, at most 0": not failed,
    }
    columns = ["Build (ms)", "Solve (ms)", "libRoadRunner load (ms)", "libRoadRunner solve (ms)"]
    print_table(["BioModels", "Count", *columns, "Ratio of solves"], rows)
    print("Times are medians over the models, and the ratio is the geometric mean.")
    return report_targets(targets)


def _measure(key, entry):
    """libRoadRunner solves the whole model, so we are asked for every species too."""
    path = CORPUS / f"biomodels/{key}.xml.gz"
    model, original = lumpwise.load(path), gzip.decompress(path.read_bytes()).decode()
    document = libsbml.readSBMLFromString(original)
    symbols = [each.name for each in model.species if document.getModel().getElementBySId(each.name)]
    symbols = symbols or sorted(model.assigned_names())
    times = np.linspace(0, entry["until"] if entry else natural_horizon(model), 101)

    judge_load, runner = _timed(lambda: load_runner(original))
    runner.integrator.relative_tolerance = _TOLERANCE
    runner.timeCourseSelections = [selection_for(document.getModel(), symbol) for symbol in symbols]

    def judge():
        runner.resetAll()
        return runner.simulate(0, times[-1], len(times))

    judge_solve = _fastest(judge)
    outputs = [name(symbol) for symbol in symbols]
    build, solver = _timed(lambda: Solver(model, outputs, times, tolerance=_TOLERANCE))
    first, _ = _timed(solver.solve)
    # No two of a search's solves are the same, so none may profit from events that recur at the very same times.
    moving = solver.plan.system.variables[: len(solver.plan.system.derivatives)]
    scenarios = (dict.fromkeys(moving, 1 + 1e-7 * index) for index in count(1))
    solve = _fastest(lambda: solver.solve(factors=next(scenarios)))
    return Timing(build + max(first - solve, 0), solve, judge_load, judge_solve)


def _fastest(action):
    first, _ = _timed(action)
    return first if first > 1 else min(first, *(_timed(action)[0] for _ in range(_REPEATS - 1)))


def _timed(action):
    start = time.process_time()
    result = action()
    return time.process_time() - start, result


def _milliseconds(seconds):
    return f"{1000 * seconds:.1f}"


if __name__ == "__main__":
    sys.exit(main())
