"""Models whose reduction was once exact on paper, and wrong or useless as a file."""

import numpy as np

import lumpwise
from lumpwise.output.export import render
from lumpwise_dsl.files import read_text
from tests.outside_judges import run_symbols


def exported(text, **options):
    model = lumpwise.parse(text)
    reduction = lumpwise.reduce(model, **options)
    assert reduction.verification.status == "proved"
    for key in ("lump", "sbml"):
        assert lumpwise.verify(model, read_text(render(reduction, key), key).require_model())
    return render(reduction, "lump")


def at_one(text, symbol):
    return run_symbols(render(lumpwise.parse(text), "sbml"), [symbol], np.array([0.0, 1.0]))[-1, 0]
