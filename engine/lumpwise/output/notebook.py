"""A reduction as mathematics in a notebook."""

from lumpwise.lumping.reduction import Reduction, new_names
from lumpwise.output.verdict import verdict_of
from lumpwise_dsl.formats.latex import latex_expression, latex_name

_ROWS = 60


def notebook_latex(reduction: Reduction) -> str:
    variables = reduction.variables
    rows = [f"{latex_name(new.name)} &= {latex_expression(new.definition)}" for new in new_names(reduction)]
    rows += [rf"\frac{{d}}{{dt}}{latex_name(v.name)} &= {latex_expression(v.derivative)}" for v in variables]
    rows += [f"{latex_name(d.name)} &= {latex_expression(d.value)}" for d in reduction.model.definitions]
    if len(rows) > _ROWS:
        rows[_ROWS:] = [rf"&\text{{and {len(rows) - _ROWS} more}}"]
    title = rf"&{len(reduction.species)} \to {reduction.dimension}\text{{, {verdict_of(reduction).claim}}}"
    return "$$\\begin{aligned}\n" + " \\\\\n".join([title, *rows]) + "\n\\end{aligned}$$"
