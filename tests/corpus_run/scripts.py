"""The SBML Test Suite's cases with events, as exported Python and MATLAB, against the suite's own results."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from lumpwise_dsl.files import read_file
from lumpwise_dsl.model import Observable
from tests.corpus_run import Finding, suite
from tests.corpus_run.simulator import formulas_for
from tests.exported_scripts import HAS_OCTAVE, observed_in_octave, observed_in_python

RUNNERS = {
    "Test suite: cases with events that match as Python": observed_in_python,
    "Test suite: cases with events that match as MATLAB, in Octave": observed_in_octave,
}


def cases(corpus):
    return sorted((corpus / "sbml-test-suite" / "events").glob("*-sbml-*.xml"))


def check(path):
    model, item = read_file(path).require_model(), path.name[:5]
    for title, run in RUNNERS.items():
        if run is observed_in_octave and not HAS_OCTAVE:
            yield Finding(title, item, None, "GNU Octave is not installed")
        elif not (model.species or model.assigned_names()):
            yield Finding(title, item, None, "nothing in the model changes, so it has no script")
        else:
            detail = suite.mismatch(path.read_text(encoding="utf-8"), path, partial(_exported, model, run))
            yield Finding(title, item, not detail, detail)


def _exported(model, run, document, selections, times):
    formulas = enumerate(formulas_for(document, selections))
    model = replace(model, observables=tuple(Observable(value, f"column{n}") for n, value in formulas))
    with TemporaryDirectory() as folder:
        return run(model, Path(folder), times[-1], len(times) - 1)
