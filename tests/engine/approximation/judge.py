"""Approximations whose exported SBML libRoadRunner has judged."""

import lumpwise
from lumpwise.output.export import render
from tests.benchmarks.approximation_judge import Judged, error_of, scenario_errors
from tests.corpus import EXAMPLES

ENZYME = (EXAMPLES / "michaelis_menten.lump").read_text("utf-8")


def approximated(text, observe=None, tolerance=0.05, **options):
    result = lumpwise.reduce(lumpwise.parse(text), observe, tolerance=tolerance, budget=None, **options)
    assert result.approximation.error <= tolerance
    assert worst_error(result) <= tolerance
    return result


def worst_error(result, scenarios=5, times=200):
    found = result.approximation
    original, reduced = (Judged(render(item, "sbml")) for item in (result.original, result))
    declared = error_of(original, reduced, found.until, times)
    return max([declared, *scenario_errors(original, reduced, found.until, times, found.vary, scenarios)])


def kinds(result):
    return [step.kind for step in result.approximation.steps]
