"""A reduction as its user takes it away: a file, verified, and run in libRoadRunner."""

import numpy as np

import lumpwise
from lumpwise.output.export import render
from lumpwise_dsl.files import read_text
from tests.outside_judges import run_symbols


def exported(text, **options):
    """The reduced `.lump` text. It and the SBML verify."""
    model = lumpwise.parse(text)
    reduction = lumpwise.reduce(model, **options)
    assert reduction.verification.status == "proved"
    for key in ("lump", "sbml"):
        judgement = lumpwise.verify(model, read_text(render(reduction, key), key).require_model())
        assert judgement, judgement.message
    return render(reduction, "lump")


def course(text, symbol, until=1, steps=1):
    times = np.linspace(0, until, steps + 1)
    return run_symbols(render(lumpwise.parse(text), "sbml"), [symbol], times)[:, 0]


def at_one(text, symbol):
    return course(text, symbol)[-1]
