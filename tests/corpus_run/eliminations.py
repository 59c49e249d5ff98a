"""With conserved totals eliminated, the exported SBML must follow the original at a solver's usual tolerances."""

import gzip
import json
from contextlib import suppress
from itertools import product

import numpy as np

import lumpwise
from lumpwise.output.export import render
from tests.corpus_run import Finding
from tests.outside_judges import run_symbols

FOLLOWS = "Eliminations: exports within 0.1% of the observable's range"
_TOLERANCE = 1e-3
_USUAL = {"relative": 1e-8, "absolute": 1e-12}
_TIGHT = {"relative": 1e-11, "absolute": 1e-18}


def cases(corpus):
    folder = corpus / "biomodels"
    return [folder / f"{item}.xml.gz" for item in json.loads((folder / "approximate.json").read_text())]


def check(path):
    item = path.name.partition(".")[0]
    entry = json.loads(path.with_name("approximate.json").read_text())[item]
    symbols, times = [entry["observe"]], np.linspace(0, entry["until"], 201)
    original = gzip.decompress(path.read_bytes()).decode()
    model = lumpwise.load(path)
    # libRoadRunner cannot run every original as it is written. Then it gets the whole model as we write it.
    reference = _reference([original, render(model, "sbml")], symbols, times)
    reduction = lumpwise.reduce(model, f"`{symbols[0]}`", eliminate_conserved=True)
    try:
        values = run_symbols(render(reduction, "sbml"), symbols, times, **_USUAL)
    except RuntimeError as error:
        yield Finding(FOLLOWS, item, False, f"libRoadRunner fails on the export: {str(error)[:120]}")
        return
    error = np.abs(values - reference).max() / np.ptp(reference)
    yield Finding(FOLLOWS, item, bool(error <= _TOLERANCE), f"it strays by {error:.2%}. {reduction.warnings}")


def _reference(documents, symbols, times):
    for document, tolerances in product(documents, (_TIGHT, _USUAL)):
        with suppress(RuntimeError):
            return run_symbols(document, symbols, times, **tolerances)
    raise RuntimeError("libRoadRunner cannot run the original")
