"""A reduced file against its original: whether it still holds, and making it anew. This runs in a worker."""

from dataclasses import replace
from pathlib import Path

from lumpwise.api import reduce
from lumpwise.output.export import render
from lumpwise.output.header import claimed_approximation, header_of
from lumpwise.proof.checker import RefutedError
from lumpwise.verification import Judgement
from lumpwise.verification.claims import claimed_original, verify_models
from lumpwise.verification.names import in_common_names
from lumpwise_dsl.diagnostics import ModelError, model_error
from lumpwise_dsl.files import read_text
from lumpwise_dsl.model import Model
from lumpwise_dsl.sources import ReadOptions
from lumpwise_server.jobs.conversion import read_source


def verify_text(text: str, original: Path, options: ReadOptions) -> Judgement:
    """What cannot be read or understood is undecided. The proof needs no budget, since the job has a time limit."""
    try:
        reduced = read_text(text, "lump", options).require_model()
        return verify_models(_original_of(reduced, original, options), reduced, None)
    except ModelError as error:
        place = f"{error.path} has an error: " if error.path else ""
        first = next((each for each in error.diagnostics if each.severity == "error"), error.diagnostics[0])
        return Judgement("undecided", place + first.message)


def export_again(text: str, original: Path, options: ReadOptions) -> str:
    """The original's reduction, as the header of `text` asks for it. If its observables are gone, with the model's."""
    reduced = read_text(text, "lump", options).require_model()
    header = header_of(reduced)
    if header is None:
        raise model_error("not-reduced", "this file does not say what its variables stand for")
    model, header = in_common_names(_original_of(reduced, original, options), header, reduced)
    try:
        model = claimed_original(model, header)
    except RefutedError:
        model = replace(model, parameter_mode=header.parameter_mode)
    fewer_parameters = header.fewer_parameters or bool(header.parameters)
    model = replace(model, options=model.options._replace(fewer_parameters=fewer_parameters))
    if asked := claimed_approximation(reduced):
        reduction = reduce(
            model, tolerance=asked.tolerance, until=asked.until, vary=asked.vary, seed=asked.seed
        )
    else:
        reduction = reduce(model, budget=None, eliminate_conserved=bool(header.totals), tolerance=0)
    return render(reduction, "lump", original.name)


def _original_of(reduced: Model, path: Path, options: ReadOptions) -> Model:
    """Without its events, if the reduced file has the caveat that says so."""
    if reduced.caveats:
        model = read_source(path, replace(options, ignore_events=True)).model
        if model is not None and model.caveats and set(model.caveats) <= set(reduced.caveats):
            return model
    return read_source(path, options).require_model(path.name)
