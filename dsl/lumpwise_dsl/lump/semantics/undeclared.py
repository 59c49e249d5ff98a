"""Species that a reaction brings in by mistake. They start at 0, so the model runs, and nothing happens."""

from collections.abc import Iterator
from typing import cast

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_dsl.diagnostics.speller import Speller
from lumpwise_dsl.lump.semantics.places import Places
from lumpwise_dsl.lump.semantics.symbols import Symbols
from lumpwise_dsl.lump.syntax.source import Source
from lumpwise_dsl.lump.syntax.tokens import spell_name
from lumpwise_dsl.lump.syntax.trees import Node
from lumpwise_dsl.model import Model

# What other tools and papers call the empty side, in lower case.
_EMPTY_SIDES = frozenset(
    [
        "null",
        "nil",
        "none",
        "nothing",
        "void",
        "empty",
        "emptyset",
        "empty_set",
        "source",
        "sink",
        "trash",
        "φ",
        "ϕ",
    ]
)
_MOST_NAMES = 20
_MOST_EDITS = 200


def find_mistaken_species(
    model: Model, source: Source, places: Places, symbols: Symbols, used: set[str]
) -> Iterator[Diagnostic]:
    undeclared = [name for name in symbols.introduced if name not in symbols.declared_in]
    if not undeclared:
        return
    driven = model.assigned_names() | {ode.species for ode in model.odes}
    undeclared = [name for name in undeclared if name not in driven]
    empty = [
        name for name in undeclared if name.lower() in _EMPTY_SIDES and (name not in used or name == "null")
    ]
    for name in empty[:_MOST_NAMES]:
        sides = [side for r in model.reactions for side in (r.reactants, r.products) if name in dict(side)]
        if sides and (name == "null" or all(len(side) == 1 for side in sides)):
            message = f"`{name}` is read as a species that starts at 0, not as an empty side"
            hint = f"an empty side is `0`, or nothing; if it is a species, declare it: `species {name}`"
            fixes = _everywhere(name, "0", model, source, places)
            yield Diagnostic("species-as-empty-side", message, places["name", name], hint, fixes, "warning")

    idle = [
        s.name for s in model.species if not (s.fixed or s.name in symbols.introduced or s.name in driven)
    ]
    if not idle:
        return
    made = {name for r in model.reactions for name, _ in r.products + r.reactants * r.reversible}
    speller = Speller(idle)
    for name in [name for name in undeclared if name not in made and name not in empty][:_MOST_NAMES]:
        if (close := speller.closest(name)) and (
            fixes := _everywhere(name, spell_name(close), model, source, places)
        ):
            message = f"`{name}` is not declared and nothing makes it, so it stays 0; did you mean `{close}`?"
            hint = f"`{close}` is in no reaction; if both are species, declare this one too"
            yield Diagnostic("misspelt-species", message, places["name", name], hint, fixes, "warning")


def _everywhere(name: str, new: str, model: Model, source: Source, places: Places) -> tuple[Fix, ...]:
    """The fix that replaces the species in every reaction. `0` takes the place of its stoichiometry too."""
    positions = [at for at, r in enumerate(model.reactions) if name in dict(r.reactants + r.products)]
    spans: list[Span] = []
    for index in [places.reaction_statements[at] for at in positions if len(positions) <= _MOST_EDITS]:
        for side in cast(Node, source.statement(index).tree).nodes("side"):
            terms = [term for term in side.nodes("term") if term.tokens("NAME")[-1].value == name]
            spans += [source.in_text(index, (t if new == "0" else t.children[-1]).span) for t in terms]
    return (Fix(f"Change to `{new}`", tuple(Edit(span, new) for span in spans)),) if spans else ()
