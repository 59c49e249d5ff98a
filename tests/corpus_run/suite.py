"""The SBML Test Suite: SBML → .lump → SBML → libRoadRunner, against the suite's own results."""

import re

import numpy as np

from lumpwise_dsl.files import read_file
from lumpwise_dsl.formats import lump, sbml
from tests.corpus_run import Finding, cause_of
from tests.outside_judges import consistency_errors, load_runner, run

MATCHES = "Test suite: supported cases that match"
EVENTS = "Test suite: cases with events that match"
EXPLAINED = "Test suite: all cases match, are refused by name, or fail in libRoadRunner anyway"
CONSISTENT = "Test suite: exports that pass the consistency check"

# The words of a refusal, with the mark of that construct in the file.
_CONSTRUCTS = {
    "algebraic rules": r"<algebraicRule\b",
    "delays": "symbols/delay",
    "fast reactions": r'fast="(true|1)"',
    "`fbc`": "<fbc:",
    "no kinetic law": r"<reaction\b",
}


def cases(corpus):
    return sorted((corpus / "sbml-test-suite").glob("*/*-sbml-*.xml"))


def check(path):
    item, target = path.name[:5], {"supported": MATCHES, "events": EVENTS}.get(path.parent.name)
    original = path.read_text(encoding="utf-8")
    reading = read_file(path)
    if reading.model is None:
        detail = cause_of(reading.diagnostics)
        matches = False
        explained = any(words in detail and re.search(mark, original) for words, mark in _CONSTRUCTS.items())
    else:
        exported = sbml.write(lump.read(lump.write(reading.model)).require_model())
        errors = consistency_errors(exported)
        yield Finding(CONSISTENT, item, not errors, "".join(errors[:1]))
        detail = mismatch(exported, path)
        matches = explained = not detail
        if not matches and (also := mismatch(original, path)):
            explained, detail = True, f"{detail}; so does the original: {also}"
    if target:
        yield Finding(target, item, matches, detail)
    yield Finding(EXPLAINED, item, explained, detail)


def _in_roadrunner(document, selections, times):
    if "time" in selections:
        # libRoadRunner would answer with its clock.
        document = re.sub(r'(?<==")time(?=")|(?<=<ci>)\s*time\s*(?=</ci>)', "time_", document)
        selections = ["time_" if selection == "time" else selection for selection in selections]
    return run(load_runner(document), selections, times)


def mismatch(document, path, simulate=_in_roadrunner):
    """What is wrong with the document's trajectory, by the case's own tolerances. Empty if nothing is."""
    lines = path.with_name(f"{path.name[:5]}-settings.txt").read_text().splitlines()
    settings = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    variables, concentrations = (
        re.findall(r"[^,\s]+", settings[key]) for key in ("variables", "concentration")
    )
    expected = np.loadtxt(path.with_name(f"{path.name[:5]}-results.csv"), delimiter=",", skiprows=1, ndmin=2)[
        :, 1:
    ]
    start = float(settings["start"])
    times = np.linspace(start, start + float(settings["duration"]), int(settings["steps"]) + 1)
    selections = [f"[{variable}]" if variable in concentrations else variable for variable in variables]
    try:
        found = simulate(document, selections, times)
    except RuntimeError as error:
        return f"the simulation fails: {str(error)[:120]}"
    close = np.isclose(
        found, expected, float(settings["relative"]), float(settings["absolute"]), equal_nan=True
    )
    if close.all():
        return ""
    row, column = np.argwhere(~close)[0]
    got, wanted = found[row, column], expected[row, column]
    return f"{selections[column]} is {got:g}, not {wanted:g}, at time {times[row]:g}"
