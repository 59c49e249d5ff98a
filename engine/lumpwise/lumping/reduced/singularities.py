"""A reduction holds for all parameter values but a few. This says when the declared ones are among the few."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from lumpwise.proof.system import build_system
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import Expr, names_in
from lumpwise_dsl.model import Model


def warnings_at_declared_values(
    original: Model, forms: Iterable[Mapping[str, Expr]], reduced: Model
) -> list[str]:
    coefficients = {c for form in forms for c in form.values() if c.kind != "number"}
    parameters = names_in(*sorted(coefficients, key=str))
    if not parameters or original.parameter_mode == "values":
        return []
    if _is_defined(reduced, [observable.value for observable in reduced.observables]) and _is_defined(
        replace(original, reactions=(), odes=()), coefficients
    ):
        return []
    if not _is_defined(original, ()):
        return []
    listed = ", ".join(parameters[:6]) + (", ..." if len(parameters) > 6 else "")
    return [
        f"The reduced model divides by zero at the declared values of {listed}. It holds for other values; "
        "for these, reduce with `option parameters = values`."
    ]


def _is_defined(model: Model, expressions: Iterable[Expr]) -> bool:
    try:
        system = build_system(replace(model, parameter_mode="values"))
        for expr in expressions:
            system.normalize(expr)
    except (ModelError, ZeroDivisionError):
        return False
    return True
