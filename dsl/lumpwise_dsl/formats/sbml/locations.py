"""Where an SBML species lies, when the model cannot say so.

Only a concentration with reactions or an ODE, in a constant compartment, has a compartment in the model. Any
other species says what it is in its note, as in `Glucose (amount in cell)`, and an export puts it back
there. The dynamics never depend on this.
"""

import re
from typing import NamedTuple

_LOCATED = re.compile(r"(?:(?P<note>.*) \()?(?P<measure>amount|concentration) in (?P<home>\w+)(?(note)\))")


class Location(NamedTuple):
    compartment: str
    is_amount: bool


def with_location(note: str, location: Location) -> str:
    words = f"{'amount' if location.is_amount else 'concentration'} in {location.compartment}"
    return f"{note} ({words})" if note else words


def split_location(note: str) -> tuple[str, Location | None]:
    found = _LOCATED.fullmatch(note)
    if found is None:
        return note, None
    return found["note"] or "", Location(found["home"], found["measure"] == "amount")
