"""The members of macro-variables by their BioNetGen patterns, which a name such as `R2_S3_139` only hints at."""

import re

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.expr.printer import format_name

_MOLECULE = r"\w+\([\w~!,]*\)(?:@\w+)?"
# A species' note, as the reader of networks leaves it. It survives a conversion to `.lump`.
_PATTERN = re.compile(rf"(?:@\w+::?)?\$?{_MOLECULE}(?:\.{_MOLECULE})*")
_MOST = 500


def pattern_lines(reduction: Reduction) -> list[str]:
    notes = {species.name: species.note for species in reduction.original.species}
    members = [key for key in reduction.merged if _PATTERN.fullmatch(notes.get(key, ""))]
    lines = [f"{format_name(key)} is {notes[key]}" for key in members[:_MOST]]
    if len(members) > _MOST:
        lines.append(f"and {len(members) - _MOST:,} more: `lumpwise convert` to .lump lists all, as comments")
    return lines
