"""A model as immutable plain data, with no trace of the text it came from.

Readers guarantee what every other part relies on:

- Parameters, compartments, species, functions and definitions share one set of distinct names. Every
  name in an expression is declared, no function has a built-in's name, and nothing is cyclic.
- Parameter values, compartment sizes and stoichiometries are constant: they reach no species and no time.
- A function's body mentions its arguments, which shadow, and otherwise the model's names.
- A species with an ODE is changed by no reaction.
- An event assigns species and parameters, each at most once. Such a parameter is no constant, and its `value` is the
  one that it starts with.

A field's type says what it holds, and `traversal` goes by that alone. A new field of `Model` is refused by the
checker, the simulator and each writer until they list it: see `coverage`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from operator import itemgetter
from typing import Annotated, Any, Literal, NamedTuple

from lumpwise_dsl.expr.graph import ZERO, Expr
from lumpwise_dsl.model.metadata import Metadata

ParameterMode = Literal["symbolic", "values", "states"]

# A declared name, where it is declared and wherever a part refers to it.
Name = Annotated[str, "name"]
# A comment. It has no bearing on the dynamics.
Note = Annotated[str, "note"]
# An expression in which a function's arguments shadow the model's names.
Body = Annotated[Expr, "body"]
# One side of a reaction: each species once, with its stoichiometry.
Side = tuple[tuple[Name, Expr], ...]


class Parameter(NamedTuple):
    """A value that mentions no name can be varied. One that does is a formula, and stands for it."""

    name: Name
    value: Expr | None = None
    note: Note = ""


class Compartment(NamedTuple):
    """A constant volume. It stands for its size; with none, it is a symbolic parameter."""

    name: Name
    size: Expr | None = None
    note: Note = ""


class Species(NamedTuple):
    """A concentration when it has a compartment. Reactions do not change a fixed one, but an ODE may.

    In `initial`, other species and definitions stand for their values at time 0.
    """

    name: Name
    initial: Expr = ZERO
    fixed: bool = False
    compartment: Name | None = None
    note: Note = ""


class Function(NamedTuple):
    name: Name
    arguments: tuple[str, ...]
    body: Body
    note: Note = ""


class Definition(NamedTuple):
    """A `let`: a name for an expression, at all times."""

    name: Name
    value: Expr
    note: Note = ""


class Reaction(NamedTuple):
    """`rate` is the mass-action constant (`@`), or else the whole flux.

    `backward` is the second constant of a reversible mass-action reaction. With a whole flux, which is
    then the net one, `reversible` only chooses the arrow. `name` is a label that no expression can mention.
    """

    reactants: Side
    products: Side
    rate: Expr
    mass_action: bool = False
    backward: Expr | None = None
    reversible: bool = False
    name: str = ""
    note: Note = ""


class Ode(NamedTuple):
    species: Name
    derivative: Expr
    note: Note = ""


class Event(NamedTuple):
    """It fires each time `trigger` turns true, and with `at_start` also at time 0 if it is true then.

    After `delay`, all right-hand sides are evaluated, then all are assigned. With `values_from_trigger` they are
    evaluated when it fires. One that is not `persistent` is called off if its trigger turns false before then. Of
    events that are due together, the highest `priority` goes first, and otherwise the first in the model.
    `name` is a label that no expression can mention.
    """

    trigger: Expr
    assignments: tuple[tuple[Name, Expr], ...]
    delay: Expr | None = None
    priority: Expr | None = None
    values_from_trigger: bool = False
    persistent: bool = True
    at_start: bool = True
    name: str = ""
    note: Note = ""


class Alias(NamedTuple):
    """What else a declared name is called: `display` for people, and `source_id` in the SBML that it came from."""

    name: Name
    display: str = ""
    source_id: str = ""


class Observable(NamedTuple):
    """What a reduction must keep. `name` is a label that no expression can mention; it may be empty."""

    value: Expr
    name: str = ""


class Options(NamedTuple):
    """What the model's `option` lines ask of a reduction. They have no bearing on the dynamics.

    `tolerance` asks for an approximation with at most that error up to the time `until`, while parameters and initial
    values stray by `vary`; both are fractions. No step of it may touch the species in `protect`.
    """

    tolerance: float | None = None
    until: float | None = None
    vary: float | None = None
    protect: tuple[Name, ...] = ()
    fewer_parameters: bool = False


@dataclass(frozen=True, repr=False)
class Model:
    """`notes` are lines of plain text that writers put first, as comments.

    `caveats` say how the model departs from its source, such as ignored events. Every report and export
    repeats them. `reactions` is a tuple, or a `ReactionTable` where a reader has met a network.
    """

    name: str = ""
    parameters: tuple[Parameter, ...] = ()
    compartments: tuple[Compartment, ...] = ()
    species: tuple[Species, ...] = ()
    functions: tuple[Function, ...] = ()
    definitions: tuple[Definition, ...] = ()
    reactions: Sequence[Reaction] = ()
    odes: tuple[Ode, ...] = ()
    observables: tuple[Observable, ...] = ()
    parameter_mode: ParameterMode = "symbolic"
    notes: tuple[Note, ...] = ()
    caveats: tuple[str, ...] = ()
    events: tuple[Event, ...] = ()
    aliases: tuple[Alias, ...] = ()
    options: Options = Options()  # noqa: RUF009 (it is a tuple)
    metadata: Metadata = Metadata()  # noqa: RUF009

    def declared_names(self) -> set[str]:
        groups = (self.parameters, self.compartments, self.species, self.functions, self.definitions)
        return set(map(itemgetter(0), chain(*groups)))

    def assigned_names(self) -> set[str]:
        """The species and parameters that events assign."""
        return {target for event in self.events for target, _ in event.assignments}

    def __getstate__(self) -> dict[str, Any]:
        """The reactions go as columns, which pickle several times faster than as many named tuples."""
        return vars(self) | {"reactions": tuple(zip(*self.reactions, strict=True))}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, reactions=tuple(map(Reaction._make, zip(*state["reactions"], strict=True))))

    def __repr__(self) -> str:
        counts = f"{len(self.species)} species, {len(self.parameters)} parameters"
        return f"<Model {self.name!r}: {counts}, {len(self.reactions)} reactions, {len(self.odes)} ODEs>"
