"""Going through all of a model's formulas."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from lumpwise_dsl.expressions import Expr
from lumpwise_dsl.model import Model, Side


def formulas_of(model: Model) -> Iterator[Expr]:
    """Every expression, once for each place that holds it, except for the bodies of functions."""
    yield from (p.value for p in model.parameters if p.value)
    yield from (c.size for c in model.compartments if c.size)
    yield from (s.initial for s in model.species)
    yield from (d.value for d in model.definitions)
    for reaction in model.reactions:
        yield from (count for _, count in reaction.reactants + reaction.products)
        yield from filter(None, (reaction.rate, reaction.backward))
    yield from (o.derivative for o in model.odes)
    yield from (o.value for o in model.observables)


def all_formulas(model: Model) -> list[Expr]:
    """`formulas_of`, then the bodies of the functions."""
    return [*formulas_of(model), *(function.body for function in model.functions)]


def map_formulas(model: Model, change: Callable[[Expr], Expr]) -> Model:
    """The model with each expression of `formulas_of` changed."""

    def side(terms: Side) -> Side:
        return tuple((species, change(count)) for species, count in terms)

    return replace(
        model,
        parameters=tuple(p._replace(value=p.value and change(p.value)) for p in model.parameters),
        compartments=tuple(c._replace(size=c.size and change(c.size)) for c in model.compartments),
        species=tuple(s._replace(initial=change(s.initial)) for s in model.species),
        definitions=tuple(d._replace(value=change(d.value)) for d in model.definitions),
        reactions=tuple(
            r._replace(
                reactants=side(r.reactants),
                products=side(r.products),
                rate=change(r.rate),
                backward=r.backward and change(r.backward),
            )
            for r in model.reactions
        ),
        odes=tuple(o._replace(derivative=change(o.derivative)) for o in model.odes),
        observables=tuple(o._replace(value=change(o.value)) for o in model.observables),
    )
