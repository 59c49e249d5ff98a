"""The lumping matrix as CSV and JSON: a row for each macro-variable, and a column for each species."""

import json
import re
from collections.abc import Callable, Iterable, Iterator

from lumpwise.lumping.reduction import Reduction
from lumpwise.output.report import totals_as_json
from lumpwise.output.rescaling import rescaling_as_json
from lumpwise.output.steps import approximation_as_json
from lumpwise_dsl.expr.graph import Expr, names_in
from lumpwise_dsl.expr.printer import format_expression, format_name
from lumpwise_dsl.formats.common.comments import commented, one_line


def matrix_csv(reduction: Reduction, head: Iterable[str]) -> str:
    """`head` comes first, as `#` lines. No cell is a spreadsheet formula."""
    declared = reduction.original.declared_names()
    # A separator in a comment would begin a new cell, which could be a formula.
    lines = [re.sub("[,;]", " |", line) for line in commented(head, "#")]
    lines.append(",".join(["variable", *(csv_cell(format_name(species)) for species in reduction.species)]))
    rows = _rows(reduction, lambda value: csv_cell(_coefficient(value, format_expression(value, declared))))
    for variable, row in zip(reduction.all_variables, rows, strict=True):
        lines.append(",".join([csv_cell(format_name(variable.name)), *row]))
    return "\n".join(lines) + "\n"


def matrix_json(reduction: Reduction, source: str) -> str:
    """Entries are strings in `.lump` syntax, so that they are exact."""
    original = reduction.original
    declared = original.declared_names()
    head = {
        "source": source,
        "observables": [format_expression(observable.value, declared) for observable in original.observables],
        "variables": [variable.name for variable in reduction.all_variables],
        "totals": totals_as_json(reduction),
        "status": reduction.verification.status,
        "minimal": reduction.verification.minimal,
        "parameter_mode": reduction.parameter_mode,
        "warnings": reduction.warnings,
        **rescaling_as_json(reduction),
        **(
            {"approximation": approximation_as_json(reduction.approximation)}
            if reduction.approximation
            else {}
        ),
        "species": reduction.species,
    }
    fields = [f'  "{key}": {json.dumps(value, ensure_ascii=False)},' for key, value in head.items()]
    rows = _rows(reduction, lambda value: format_expression(value, declared))
    matrix = ",\n".join(f"    {json.dumps(row, ensure_ascii=False)}" for row in rows)
    return "\n".join(["{", *fields, '  "matrix": [', matrix, "  ]", "}", ""])


def _rows(reduction: Reduction, written: Callable[[Expr], str]) -> Iterator[list[str]]:
    columns = {species: index for index, species in enumerate(reduction.species)}
    for variable in reduction.all_variables:
        row = ["0"] * len(columns)
        for species, coefficient in variable.form.items():
            row[columns[species]] = written(coefficient)
        yield row


def _coefficient(value: Expr, text: str) -> str:
    """In brackets, a spreadsheet takes `-K` for no formula and `1/3` for no date. `-2` stays a number."""
    negative = value.kind == "negative"
    if (value.args[0] if negative else value).kind == "number":
        return text
    return f"({text})" if text.startswith("-") or not names_in(value) else text


def csv_cell(text: str) -> str:
    """A name that begins like a formula is in backticks by now. A spreadsheet may also split at `;`."""
    text = re.sub(r""";(?=[\s"]*[-+=@])""", ";'", one_line(text))
    return '"' + text.replace('"', '""') + '"' if re.search('[,;"#]', text) else text
