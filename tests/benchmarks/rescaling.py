"""`--fewer-parameters` on the curated BioModels in which scaling can remove a parameter.

Arguments choose models by the end of their id: `python -m tests.benchmarks.rescaling 003 027`.
"""

import gzip
import json
import statistics
import sys
import time
from collections import Counter
from typing import NamedTuple

import lumpwise
from lumpwise.lumping.settings import Settings
from lumpwise.output.export import render
from lumpwise.rescaling.pipeline import with_fewer_parameters
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.files import read_text
from lumpwise_dsl.model.values import DeclaredValues
from tests.benchmarks.measuring import print_table, report_targets
from tests.corpus import ABSENT, CORPUS
from tests.corpus_run.biomodels import departure, reference_trajectories
from tests.outside_judges import consistency_errors


class Outcome(NamedTuple):
    """`shortfall`, `unproved` and `departure` are empty when all is well. With no trajectory, the last is None."""

    model: str
    before: int
    after: int
    target: int
    seconds: float
    assumes_positive: bool
    shortfall: str
    unproved: str
    departure: str | None


def main(endings):
    if CORPUS is None:
        sys.exit(ABSENT)
    entries = json.loads((CORPUS / "biomodels" / "rescaling.json").read_text())
    outcomes = [judge(key, entry) for key, entry in entries.items() if key.endswith(tuple(endings) or "")]
    misses = [each for each in outcomes if each.shortfall]
    print_table(
        ["Model", "Before", "After", "Target", "Cause"],
        [(each.model, each.before, each.after, each.target, each.shortfall) for each in misses],
    )
    for cause, count in Counter(each.shortfall.partition(":")[0] for each in misses).most_common():
        print(f"{count} miss the target: {cause}")
    for each in outcomes:
        for problem in filter(None, (each.unproved, each.departure)):
            print(f"{each.model}: {problem}")
    count, reached = len(outcomes), len(outcomes) - len(misses)
    proved = sum(not each.unproved for each in outcomes)
    judged = [each for each in outcomes if each.departure is not None]
    following = sum(not each.departure for each in judged)
    unjudged = [each.model for each in outcomes if each.departure is None]
    median = statistics.median(each.seconds for each in outcomes)
    slowest = max(outcomes, key=lambda each: each.seconds)
    totals = (sum(getattr(each, column) for each in outcomes) for column in ("before", "after", "target"))
    print("Parameters in all: {} before, {} after, target {}".format(*totals))
    print(f"{sum(each.after < each.target for each in outcomes)} models end below the target")
    print(f"{sum(each.assumes_positive for each in outcomes)} results take a parameter to be positive")
    print(f"libRoadRunner gives no stable trajectory for {len(unjudged)} originals: {' '.join(unjudged)}")
    return report_targets(
        {
            f"at least 90% reach the target: {reached} of {count} ({reached / count:.1%})": reached
            >= 0.9 * count,
            f"every result is proved, also as .lump and as SBML: {proved} of {count}": proved == count,
            f"every SBML follows the original in libRoadRunner: {following} of {len(judged)}": following
            == len(judged),
            f"the median added CPU time is under 50 ms: {1000 * median:.0f} ms": median < 0.05,
            f"none is over 5 s: {slowest.seconds:.2f} s for {slowest.model}": slowest.seconds <= 5,
        }
    )


def judge(key, entry):
    path, species = CORPUS / "biomodels" / f"{key}.xml.gz", entry["observe"]
    target = entry["parameters"] - entry["removable"]
    model = lumpwise.load(path)
    lumped = lumpwise.reduce(model, f"`{species}`")
    start = time.process_time()
    result = with_fewer_parameters(lumped, Settings())
    seconds = time.process_time() - start
    rescaling, sbml = result.rescaling, render(result, "sbml")
    reference = reference_trajectories(gzip.decompress(path.read_bytes()).decode(), [species]).get(species)
    departed = None if reference is None else departure(sbml, species, reference)
    return Outcome(
        key,
        rescaling.before,
        rescaling.after,
        target,
        seconds,
        bool(rescaling.positive),
        _cause(result, entry) if rescaling.after > target else "",
        _unproved(model, result, sbml),
        "".join(consistency_errors(sbml)[:1]) or departed,
    )


def _unproved(model, result, sbml):
    if result.verification.status != "proved":
        return f"the result is {result.verification.status}"
    for kind, text in (("lump", render(result, "lump")), ("sbml", sbml)):
        try:
            judgement = lumpwise.verify(model, read_text(text, kind).require_model())
        except ModelError as error:
            return f"its {kind} cannot be verified: {error.diagnostics[0].message}"
        if not judgement:
            return f"its {kind}: {judgement.headline}"
    return ""


def _cause(result, entry):
    if warnings := [warning for warning in result.warnings if warning not in result.original.caveats]:
        return f"gave up: {warnings[0]}"
    values, model = DeclaredValues(result.model), result.model
    constants = [p.name for p in model.parameters] + [s.name for s in model.species if s.fixed]
    if zeros := [key for key in constants if values.of(key) == 0]:
        return f"a parameter that is zero cannot be a scale: {', '.join(zeros[:4])}"
    if result.rescaling.before > entry["parameters"]:
        return f"more parameters are counted to begin with: the reference has {entry['parameters']}"
    return "unexplained"


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
