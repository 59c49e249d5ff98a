"""Observables given as text, in place of a model's own."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.expr.graph import add, name
from lumpwise_dsl.model import Model, Observable
from lumpwise_dsl.model.aliases import called


def observing(model: Model, observe: str | Sequence[str] | None) -> Model:
    """Raises ModelError, with spans in the observable's own text."""
    require_model(model)
    if not observe:
        return model
    texts = list(observe) if isinstance(observe, Iterable) and not isinstance(observe, str) else [observe]
    if wrong := [type(text).__name__ for text in texts if not isinstance(text, str)]:
        raise TypeError(f"an observable is a text such as 'A + B', not {wrong[0]}")
    species = {each.name for each in model.species} - {"time"}

    def parse(text: str) -> Observable:
        # A plain sum needs no parser, and building one takes longer than most reductions.
        terms = [term.strip() for term in text.split("+")]
        is_sum = species.issuperset(terms) and all(map(str.isidentifier, terms))
        if is_sum and (len(terms) == 1 or text.strip() not in model.declared_names()):
            return Observable(add(map(name, terms)))
        from lumpwise_dsl.lump.observable import parse_observable

        return parse_observable(text, model)

    return replace(model, observables=tuple(map(parse, texts)))


def id_of(text: str, model: Model) -> str:
    """The declared name that an option means by `text`, which may be a display name. Else `text` itself.

    Raises ModelError if several have that display name.
    """
    declared = model.declared_names()
    for candidate in (text, text.strip(), text.strip().removeprefix("`").removesuffix("`")):
        if candidate in declared:
            return candidate
        if called(candidate, model):
            from lumpwise_dsl.lump.observable import only_one_called

            return only_one_called(candidate, Span(0, len(text)), text, model)
    return text


def require_model(model: object) -> None:
    if not isinstance(model, Model):
        advice = "; use its `model`" if isinstance(model, Reduction) else ""
        given = type(model).__name__
        raise TypeError(f"expected a model from lumpwise.load or lumpwise.parse, not {given}{advice}")
