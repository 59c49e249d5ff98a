"""`reduce --tolerance` on published models, judged by libRoadRunner on the exported SBML.

At the declared values the reference is the published file. In scenarios it is that file as Lumpwise converts it, where
local parameters have ids. Times are those of the whole command. CPU seconds are summed over its processes, and unlike
wall seconds they do not grow when the machine has other work.
"""

import argparse
import gzip
import json
import math
import multiprocessing
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import lumpwise
from lumpwise.approximation.goal import KINDS, VARY, Goal
from lumpwise.observables import observing
from lumpwise.output.export import render
from tests.benchmarks.approximation_judge import Judged, error_of, scenario_errors
from tests.benchmarks.measuring import print_table, report_targets
from tests.corpus import ABSENT, CORPUS

# BioModels by number, each with a species that depends on most others. Lumpwise chooses the time span.
OTHERS = {
    "events": {
        81: "ip3_C",
        144: "IEa_1",
        297: "BE",
        480: "species_17",
        597: "cZTL",
        675: "SPN",
        996: "TGFb_In",
    },
    "piecewise": {165: "L_b1AR_Gs_cell", 237: "FREP", 582: "Akt", 603: "ethanol_e", 660: "iPcna"},
    "large": {
        399: "x87",
        474: "cellsurface_GLUT4",
        543: "species_76",
        579: "s258",
        1065: "PH6_0_3",
    },
}
PARTS = ("5%", "1%", "20%", *OTHERS)
# Starting, reading and writing are outside the budget.
OVERHEAD = 5
# libRoadRunner can hang, and cannot be interrupted.
_JUDGE_SECONDS = 90

# The command line, with some kinds of step left out.
_PROGRAM = """
import dataclasses, sys
from lumpwise.cli import main, request
kinds, goal_for = tuple(sys.argv.pop(1).split()), request.goal_for
request.goal_for = lambda *args, **named: dataclasses.replace(goal_for(*args, **named), kinds=kinds)
main()
"""


class Case(NamedTuple):
    path: Path
    observe: str
    until: float | None = None
    species: int | None = None
    reference: int | None = None


class Result(NamedTuple):
    case: Case
    data: dict
    seconds: float
    processor_seconds: float
    declared: float
    errors: list


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"any tolerance, or some of {' '.join(OTHERS)}".replace("%", "%%")
    )
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only each N-th model")
    parser.add_argument(
        "--first", type=int, default=0, metavar="N", help="begin with the model of this index"
    )
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="TEXT", help="only files with this in their name"
    )
    parser.add_argument("--without", nargs="+", default=[], choices=KINDS, help="kinds of step to leave out")
    parser.add_argument("--scenarios", type=int, default=40, help="how many the judge draws for each model")
    parser.add_argument("--times", type=int, default=100, help="at how many times the judge compares")
    parser.add_argument("--budget", type=float, default=Goal.budget, metavar="SECONDS")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="where to leave the exported models")
    options = parser.parse_args()
    if CORPUS is None:
        sys.exit(ABSENT)
    listed = json.loads((CORPUS / "biomodels/approximate.json").read_text())
    published = [
        Case(
            CORPUS / f"biomodels/{key}.xml.gz",
            entry["observe"],
            entry["until"],
            entry["species"],
            entry["reference"],
        )
        for key, entry in listed.items()
    ]
    targets = {}
    for part in options.parts or PARTS:
        others = OTHERS.get(part, {}).items()
        cases = [Case(CORPUS / f"biomodels/BIOMD{key:010}.xml.gz", name) for key, name in others] or published
        cases = [case for case in cases if any(text in case.path.name for text in options.only)]
        tolerance = (
            0.05 if part in OTHERS else float(part.removesuffix("%")) / (100 if part.endswith("%") else 1)
        )
        print(
            f"\n== {part} ==\nModel: species, exact, reference -> size; error: reported, declared, worst; time"
        )
        results = [run(case, tolerance, options) for case in cases[options.first :: options.every]]
        if results:
            targets |= {
                f"{part}: {claim}": holds for claim, holds in judge(results, tolerance, options).items()
            }
    return report_targets(targets)


def run(case, tolerance, options):
    """None if the command fails."""
    with tempfile.TemporaryDirectory() as folder:
        output = (options.keep or Path(folder)) / case.path.stem
        output.parent.mkdir(parents=True, exist_ok=True)
        arguments = [
            case.path,
            "--observe",
            case.observe,
            "--tolerance",
            tolerance,
            "--budget",
            options.budget,
        ]
        arguments += ["--until", case.until] * bool(case.until)
        kinds = " ".join(kind for kind in KINDS if kind not in options.without)
        command = [
            sys.executable,
            "-c",
            _PROGRAM,
            kinds,
            "reduce",
            *map(str, arguments),
            "--json",
            "-o",
            output,
        ]
        start, used = time.perf_counter(), _processor_seconds()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        seconds, used = time.perf_counter() - start, _processor_seconds() - used
        if done.returncode:
            print(f"{case.path.name}: FAILED {done.stderr[-1500:]}")
            return None
        data, exported = json.loads(done.stdout), output.read_text("utf-8")
    found = data["approximation"]
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            judging = pool.apply_async(judged_errors, (case, exported, found["until"], options))
            declared, errors = judging.get(_JUDGE_SECONDS)
        except (multiprocessing.TimeoutError, RuntimeError) as error:
            print(f"{case.path.name}: libRoadRunner gave no verdict: {error!r}")
            declared, errors = math.inf, []
    missed = sum(error > tolerance for error in errors)
    print(
        f"{case.path.name.split('.')[0]}: {case.species or data['species']}, {found['exact_dimension']},"
        f" {case.reference or '-'} -> {data['dimension']};"
        f" {found['error']:.2%}, {declared:.2%}, {max(errors, default=0):.2%}; {seconds:.1f} s ({used:.1f} s of CPU)"
        + f"; {missed} of {len(errors)} scenarios above" * bool(missed)
        + f"; only {len(errors)} scenarios solve" * (len(errors) < options.scenarios)
        + "; out of budget" * (not found["complete"]),
        flush=True,
    )
    return Result(case, data, seconds, used, declared, errors)


def judged_errors(case, exported, until, options):
    """At the declared values, and in each scenario."""
    reduced = Judged(exported)
    original = Judged(render(observing(lumpwise.load(case.path), case.observe), "sbml"))
    reference = Judged(gzip.decompress(case.path.read_bytes()).decode(), [case.observe])
    declared = error_of(reference, reduced, until, options.times)
    if declared is None:
        print(
            f"{case.path.name}: libRoadRunner fails on it, so its conversion stands in",
            flush=True,
        )
        reduced.start({})
        declared = error_of(original, reduced, until, options.times)
    errors = scenario_errors(original, reduced, until, options.times, VARY, options.scenarios)
    return math.inf if declared is None else declared, errors


def judge(attempts, tolerance, options):
    results = [result for result in attempts if result]
    targets = {f"{len(results)} of {len(attempts)} models give a result": len(results) == len(attempts)}
    if not results:
        return targets
    print_kinds(results)
    within = sum(result.declared <= tolerance for result in results)
    # An exact result would pass in every scenario, and flatter the share.
    errors = [error for result in results if result.data["approximation"]["steps"] for error in result.errors]
    share = sum(error <= tolerance for error in errors) / max(len(errors), 1)
    targets[f"{within} of {len(results)} are within the tolerance at the declared values"] = within == len(
        results
    )
    targets[f"{share:.1%} of {len(errors)} new scenarios of the approximate ones are, at least 97%"] = (
        share >= 0.97
    )
    seconds = sorted(result.seconds for result in results)
    if results[0].case.reference is None:
        most = options.budget + OVERHEAD
        return targets | {f"the longest takes {seconds[-1]:.1f} s, at most {most:g} s": seconds[-1] <= most}
    ratio = statistics.geometric_mean(max(r.data["dimension"], 1) / r.case.reference for r in results)
    halved = sum(2 * r.data["dimension"] <= r.case.species for r in results) / len(results)
    median, quick = statistics.median(seconds), sum(each < 30 for each in seconds) / len(seconds)
    used = sorted(result.processor_seconds for result in results)
    print(f"Size {ratio:.3f} of the reference, {halved:.1%} halved")
    for title, times in (("Wall", seconds), ("CPU", used)):
        high = times[math.ceil(0.95 * len(times)) - 1]
        print(f"{title} seconds: median {statistics.median(times):.1f}, 95% {high:.1f}, most {times[-1]:.1f}")
    if tolerance == 0.05:
        targets[f"sizes are {ratio:.3f} of the reference by geometric mean, at most 0.9"] = ratio <= 0.9
        targets[f"{halved:.1%} of the models are halved, at least 65%"] = halved >= 0.65
        targets[f"the median time is {median:.1f} s, under 3 s"] = median < 3
        targets[f"{quick:.1%} take under 30 s, at least 95%"] = quick >= 0.95
    return targets


def print_kinds(results):
    """Steps that were measured together share the equations that they removed."""
    models, steps, removed = Counter(), Counter(), Counter()
    for result in results:
        found = result.data["approximation"]
        sizes = Counter(step["dimension"] for step in found["steps"])
        before = dict(zip(sizes, [found["exact_dimension"], *sizes], strict=False))
        models.update({step["kind"] for step in found["steps"]})
        for step in found["steps"]:
            steps[step["kind"]] += 1
            removed[step["kind"]] += (before[step["dimension"]] - step["dimension"]) / sizes[
                step["dimension"]
            ]
    rows = [[kind, models[kind], steps[kind], round(removed[kind])] for kind in KINDS]
    print_table(["Kind", "Models", "Steps", "Equations removed"], rows)


def _processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    sys.exit(main())
