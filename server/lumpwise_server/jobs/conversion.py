"""Turning a model or a reduction into the text of a file. This runs in a worker."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lumpwise.output.export import render
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.files import read_file, read_text
from lumpwise_dsl.model.aliases import with_readable_names
from lumpwise_dsl.sources import Reading, ReadOptions
from lumpwise_server.jobs.notes import with_notes_of
from lumpwise_server.jobs.results import Result, fingerprint


class Snapshot(NamedTuple):
    """A document's text at one moment."""

    name: str
    text: str
    format_key: str


class Imported(NamedTuple):
    text: str
    warnings: list[str]


def render_reduction(result: Result, snapshot: Snapshot, target_key: str, options: ReadOptions) -> str:
    """`snapshot` may differ from the text that was reduced in its comments and spacing."""
    reduction = result.reduction()
    if fingerprint(snapshot.text) != result.source_fingerprint:
        reduction = with_notes_of(read_source(snapshot, options).require_model(snapshot.name), reduction)
    return render(reduction, target_key, snapshot.name)


def render_original(snapshot: Snapshot, target_key: str, options: ReadOptions) -> str:
    model = read_source(snapshot, options).require_model(snapshot.name)
    return render(model, target_key, snapshot.name)


def import_model(report: Callable[[str], None], source: Snapshot | Path, options: ReadOptions) -> Imported:
    reading = read_source(source, replace(options, progress=report))
    model = reading.require_model(source.name)
    warnings = [each.message for each in reading.diagnostics if each.severity == "warning"]
    return Imported(
        render(with_readable_names(model), "lump", source.name),
        list(dict.fromkeys([*model.caveats, *warnings])),
    )


def read_source(source: Snapshot | Path, options: ReadOptions) -> Reading:
    if isinstance(source, Snapshot):
        return read_text(source.text, source.format_key, options)
    try:
        return read_file(source, options)
    except OSError as error:
        raise model_error("unreadable", f"cannot read {source}: {error.strerror}") from None
