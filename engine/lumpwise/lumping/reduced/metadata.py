"""Which of the original's units and annotations still hold in the reduced model."""

from dataclasses import replace

from lumpwise.lumping.reduced.basis import Basis
from lumpwise.lumping.reduced.tidy import numeric_value
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.expr.walks import nodes_in
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.metadata import Description, Metadata
from lumpwise_dsl.model.renaming import names_and_labels


def with_surviving_metadata(original: Model, basis: Basis, reduced: Model) -> Model:
    """A macro-variable has no member's annotation, and units only if it adds up things that have the same.

    A reaction that has come to involve one may stand for several, whatever its label.
    """
    metadata = original.metadata
    if metadata == Metadata():
        return reduced
    merged = basis.forms.keys() - basis.untouched
    new = merged - {definition.name for definition in original.definitions}
    kept = (names_and_labels(reduced) | {""}) - new
    new_nodes = set(map(name, new))
    for reaction in [reaction for reaction in reduced.reactions if reaction.name] if merged else ():
        terms = reaction.reactants + reaction.products
        formulas = {reaction.rate, reaction.backward or reaction.rate, *[count for _, count in terms]}
        if not merged.isdisjoint(dict(terms)) or not new_nodes.isdisjoint(nodes_in(formulas)):
            kept.discard(reaction.name)
    # A compartment that no formula needs may still hold an amount.
    kept |= {each.owner for each in metadata.descriptions if each.tag == "compartment"} - new
    descriptions = [each for each in metadata.descriptions if each.owner in kept]
    units = {each.owner: each.units for each in metadata.descriptions if each.units}
    for variable, form in basis.forms.items():
        shared = {units.get(member, ()) for member in form} if variable in new else set()
        if len(shared) == 1 and all(shared) and all(numeric_value(c) is not None for c in form.values()):
            descriptions.append(Description(variable, "species", units=shared.pop()))
    return replace(reduced, metadata=metadata._replace(descriptions=tuple(descriptions), is_derived=True))
