"""LaTeX: single names and expressions, which KaTeX renders too, and whole models as documents."""

from lumpwise_dsl.formats.latex.mathematics import latex_expression
from lumpwise_dsl.formats.latex.names import latex_name, latex_names
from lumpwise_dsl.formats.latex.writer import write

__all__ = ["latex_expression", "latex_name", "latex_names", "write"]
