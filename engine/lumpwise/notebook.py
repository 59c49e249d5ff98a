"""A reduction as mathematics in a notebook."""

from lumpwise.reduction import Reduction
from lumpwise.report import new_names, status_words
from lumpwise_dsl.formats.latex import latex_expression, latex_name

_ROWS = 60


def notebook_latex(reduction: Reduction) -> str:
    variables = reduction.variables
    rows = [f"{latex_name(new.name)} &= {latex_expression(new.definition)}" for new in new_names(reduction)]
    rows += [rf"\frac{{d}}{{dt}}{latex_name(v.name)} &= {latex_expression(v.derivative)}" for v in variables]
    rows += [f"{latex_name(d.name)} &= {latex_expression(d.value)}" for d in reduction.model.definitions]
    if len(rows) > _ROWS:
        rows[_ROWS:] = [rf"&\text{{and {len(rows) - _ROWS} more}}"]
    title = rf"&{len(reduction.species)} \to {reduction.dimension}\text{{, {status_words(reduction)}}}"
    return "$$\\begin{aligned}\n" + " \\\\\n".join([title, *rows]) + "\n\\end{aligned}$$"
