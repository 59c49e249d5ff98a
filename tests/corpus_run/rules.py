"""BioNetGen's example rules, from `.bngl` to a proved reduction, with an empty cache."""

import os
from tempfile import TemporaryDirectory
from unittest.mock import patch

import lumpwise
from lumpwise_dsl.files import read_file
from tests.corpus_run import Finding, cause_of

REDUCES = "BioNetGen: rules that reduce, proved, to the expected size"
REFUSED = "BioNetGen: endless networks refused with their cause"

_SIZES = {"egfr_net": (356, 35), "fceri_ji": (354, 172)}
_ENDLESS = ("tlbr",)


def cases(corpus):
    return sorted((corpus / "bionetgen").glob("*.bngl"))


def check(path):
    with TemporaryDirectory() as cache, patch.dict(os.environ, LUMPWISE_CACHE=cache):
        reading = read_file(path)
    cause = cause_of(reading.diagnostics)
    if path.stem in _ENDLESS:
        yield Finding(REFUSED, path.stem, "ever longer chains" in cause, cause)
    elif reading.model is None:
        yield Finding(REDUCES, path.stem, False, cause)
    else:
        reduction = lumpwise.reduce(reading.model)
        sizes, status = (len(reading.model.species), reduction.dimension), reduction.verification.status
        passed = status == "proved" and sizes == _SIZES.get(path.stem, sizes)
        yield Finding(REDUCES, path.stem, passed, f"{sizes[0]} → {sizes[1]}, {status}")
