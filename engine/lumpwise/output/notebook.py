"""A reduction as mathematics in a notebook."""

from itertools import starmap

from lumpwise.lumping.reduction import Reduction, new_names
from lumpwise.output.display import names_to_show
from lumpwise.output.verdict import verdict_of
from lumpwise_dsl.expr.graph import Expr, name, substitute
from lumpwise_dsl.formats.latex import latex_expression, latex_name

_ROWS = 60


def notebook_latex(reduction: Reduction) -> str:
    names = names_to_show(reduction)
    symbols = {key: name(shown) for key, shown in names.items()}

    def row(key: str, value: Expr) -> str:
        shown = substitute(value, symbols) if symbols else value
        return f"{latex_name(names.get(key, key))} &= {latex_expression(shown)}"

    rows = [row(new.name, new.definition) for new in new_names(reduction)]
    rows += starmap(row, reduction.rescaling.parameters.items() if reduction.rescaling else ())
    rows += [r"\frac{d}{dt}" + row(v.name, v.derivative) for v in reduction.variables]
    rows += [row(d.name, d.value) for d in reduction.model.definitions]
    if len(rows) > _ROWS:
        rows[_ROWS:] = [rf"&\text{{and {len(rows) - _ROWS} more}}"]
    title = rf"&{len(reduction.species)} \to {reduction.dimension}\text{{, {verdict_of(reduction).claim}}}"
    return "$$\\begin{aligned}\n" + " \\\\\n".join([title, *rows]) + "\n\\end{aligned}$$"
