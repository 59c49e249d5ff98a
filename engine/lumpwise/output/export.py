"""Models and reductions as the text of a file."""

import re
from dataclasses import replace
from pathlib import Path, PurePath
from typing import NamedTuple

from lumpwise.lumping.reduction import Reduction, definition_lines, new_names
from lumpwise.output.header import NO_MACRO_VARIABLES, with_header
from lumpwise.output.matrix_files import matrix_csv, matrix_json
from lumpwise.rescaling.declared import with_plain_values
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.formats.common.comments import head_lines
from lumpwise_dsl.formats.registry import FORMATS, format_for, suffix_of
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.metadata import Metadata
from lumpwise_dsl.model.usage import sized_compartments


class Target(NamedTuple):
    key: str
    title: str
    suffix: str


TARGETS = (
    *(Target(entry.key, entry.title, entry.suffixes[0]) for entry in FORMATS.values() if entry.writable),
    Target("csv", "Lumping matrix (CSV)", ".csv"),
    Target("json", "Lumping matrix (JSON)", ".json"),
)


def render(item: Model | Reduction, target_key: str, source: str = "") -> str:
    """`source` names the file that `item` came from. Raises ModelError if the target cannot express it."""
    if isinstance(item, Model):
        if target_key not in FORMATS:
            hint = "reduce the model, and export the result"
            raise model_error("cannot-export", "only a reduction has a lumping matrix", hint)
        return FORMATS[target_key].write(item)
    if target_key == "json":
        return matrix_json(item, source)
    if target_key == "csv":
        # The rows define the macro-variables, but not the totals.
        definitions = definition_lines(item) if item.totals else []
        return matrix_csv(item, head_lines(with_header(item, source, definitions)))
    if target_key == "latex":
        from lumpwise_dsl.formats.latex import write

        forms = [(new.name, new.definition) for new in new_names(item)]
        return write(with_header(item, source, []), forms)
    definitions = definition_lines(item) or [NO_MACRO_VARIABLES]
    model = with_header(item, source, definitions, in_ids=target_key == "sbml")
    if target_key != "lump" and item.rescaling:
        # As a formula, a value such as 2/3 would be an initial assignment, which no tool can fit.
        model = with_plain_values(model, item.rescaling.parameters)
    if target_key in ("lump", "antimony") and model.metadata != Metadata():
        from lumpwise_dsl.formats.sbml.descriptions import import_note

        model = replace(model, notes=(*model.notes, *import_note(model.metadata)))
    return FORMATS[target_key].write(
        _with_sizes_fixed(model) if target_key in ("python", "matlab") else model
    )


def usable_path(path: Path) -> Path:
    """`path`, unless it is a MATLAB file whose name MATLAB could not call: then the nearest one that it can."""
    if path.suffix != FORMATS["matlab"].suffixes[0]:
        return path
    stem = re.sub(r"\W", "_", path.stem, flags=re.ASCII)
    return path.with_stem(stem if stem[:1].isalpha() else f"model_{stem}")


def target_for(path: str | PurePath) -> Target:
    """The target that the path's suffix stands for. Raises ValueError if there is none."""
    named, suffix = format_for(path), suffix_of(path)
    for target in TARGETS:
        if target.suffix == suffix or (named is not None and named.key == target.key):
            return target
    problem = (
        f"{named.title} files cannot be written" if named else f"`{PurePath(path).name}` names no format"
    )
    raise ValueError(f"{problem}; the suffixes are {', '.join(target.suffix for target in TARGETS)}")


def _with_sizes_fixed(model: Model) -> Model:
    """A script lets its caller change any compartment, but no definition."""
    sizes = sized_compartments(model)
    fixed = {size.name for size in sizes}
    others = tuple(c for c in model.compartments if c.name not in fixed)
    return replace(model, compartments=others, definitions=(*sizes, *model.definitions))
