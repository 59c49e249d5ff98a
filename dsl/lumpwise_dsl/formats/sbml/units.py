"""Units, read from any level and written for Level 3. They are never converted or checked."""

import math
import re
from collections import Counter
from collections.abc import Iterable

from lumpwise_dsl.formats.sbml.elements import Element
from lumpwise_dsl.model.metadata import Unit, UnitDefinition, Units

MODEL_UNITS = ("substanceUnits", "timeUnits", "volumeUnits", "areaUnits", "lengthUnits", "extentUnits")
_KINDS = frozenset(
    [
        "ampere",
        "avogadro",
        "becquerel",
        "candela",
        "coulomb",
        "dimensionless",
        "farad",
        "gram",
        "gray",
        "henry",
        "hertz",
        "item",
        "joule",
        "katal",
        "kelvin",
        "kilogram",
        "litre",
        "lumen",
        "lux",
        "metre",
        "mole",
        "newton",
        "ohm",
        "pascal",
        "radian",
        "second",
        "siemens",
        "sievert",
        "steradian",
        "tesla",
        "volt",
        "watt",
        "weber",
    ]
)
_SPELLINGS = {"liter": "litre", "meter": "metre"}
# Before Level 3 these exist without a definition, and are the defaults.
_BUILT_IN = {"substance": "mole", "time": "second", "volume": "litre", "area": "area", "length": "metre"}
_ID = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


class UnitReader:
    """`defaults` are the model's attributes in Level 3. `lost` says whether a unit had no counterpart there."""

    def __init__(self, model: Element, level: int) -> None:
        self._model, self._level, self.lost = model, level, False
        self._written = {element.get("id") or element.get("name") for element in _definitions(model)}
        self.definitions = {each.id: each for each in map(self._definition, _definitions(model)) if each}
        self.defaults = {key: unit for key in ("substanceUnits", "timeUnits") if (unit := self._default(key))}
        self.defaults |= {
            key: unit for key in MODEL_UNITS[2:] if self._counts(key) and (unit := self._default(key))
        }

    def of(self, element: Element) -> str:
        """The id of a parameter's or compartment's units, or of those of a species' amount. Empty if unknown."""
        if given := element.get("substanceUnits") or element.get("units"):
            return self._known(given)
        if element.tag == "species":
            return self.defaults.get("substanceUnits", "")
        return self.defaults.get(self._size_default(element), "") if element.tag == "compartment" else ""

    def _size_default(self, compartment: Element) -> str:
        dimensions = compartment.get("spatialDimensions", "3" if self._level < 3 else "").removesuffix(".0")
        return {"1": "lengthUnits", "2": "areaUnits", "3": "volumeUnits"}.get(dimensions, "")

    def _counts(self, key: str) -> bool:
        compartments = self._model.listed("listOfCompartments")
        return self._level == 3 or key == "extentUnits" or key in map(self._size_default, compartments)

    def _default(self, key: str) -> str:
        if self._level == 3:
            return self._model.get(key) and self._known(self._model.get(key))
        return self._known("substance" if key == "extentUnits" else key.removesuffix("Units"))

    def _known(self, unit: str) -> str:
        if self._level < 3 and unit in _BUILT_IN and unit not in self._written:
            unit = _BUILT_IN[unit]
            if unit == "area":
                self.definitions[unit] = UnitDefinition(unit, (Unit("metre", 2.0),))
        if unit in self.definitions or (unit := _SPELLINGS.get(unit, unit)) in _KINDS:
            return unit
        self.lost = True
        return ""

    def _definition(self, element: Element) -> UnitDefinition | None:
        key = element.get("id") or element.get("name")
        factors = tuple(map(_unit, element.listed("listOfUnits")))
        if _ID.fullmatch(key) and key not in _KINDS and all(factors):
            return UnitDefinition(key, tuple(filter(None, factors)), element.get("name") * (self._level > 1))
        self.lost = True
        return None


class UnitWriter:
    def __init__(self, definitions: Iterable[UnitDefinition]) -> None:
        self._definitions = {definition.id: definition for definition in definitions}
        self._made: dict[Units, str] = {}

    def id_for(self, units: Units) -> str:
        """Defines a product where it must. Empty if a factor is unknown."""
        powers = Counter[str]()
        for key, exponent in units:
            powers[key] += exponent
        units = tuple((key, exponent) for key, exponent in powers.items() if exponent)
        if not powers or any(key not in self._definitions and key not in _KINDS for key, _ in units):
            return ""
        if not units or (len(units) == 1 and units[0][1] == 1):
            return units[0][0] if units else "dimensionless"
        if units not in self._made:
            made = "_".join(
                "per_" * (power < 0) + key + f"_{abs(power)}" * (abs(power) > 1) for key, power in units
            )
            factors = tuple(
                unit._replace(exponent=unit.exponent * power)
                for key, power in units
                for unit in (self._definitions[key].factors if key in self._definitions else [Unit(key)])
            )
            while made in self._definitions and self._definitions[made].factors != factors:
                made += "_"
            self._definitions.setdefault(made, UnitDefinition(made, factors))
            self._made[units] = made
        return self._made[units]

    def lists(self) -> list[Element]:
        elements = []
        for key, factors, title in self._definitions.values():
            units = [
                Element(
                    "unit", {field: str(value).removesuffix(".0") for field, value in unit._asdict().items()}
                )
                for unit in factors
            ]
            children = [Element("listOfUnits", children=units)] if units else []
            elements.append(
                Element("unitDefinition", {"id": key} | ({"name": title} if title else {}), children)
            )
        return [Element("listOfUnitDefinitions", children=elements)] if elements else []


def _definitions(model: Element) -> list[Element]:
    return model.listed("listOfUnitDefinitions")


def _unit(element: Element) -> Unit | None:
    kind = _SPELLINGS.get(element.get("kind"), element.get("kind"))
    try:
        exponent, multiplier = (float(element.get(key) or 1) for key in ("exponent", "multiplier"))
        scale, offset = int(element.get("scale") or 0), float(element.get("offset") or 0)
    except ValueError:
        return None
    is_fit = kind in _KINDS and not offset and math.isfinite(exponent * multiplier) and abs(scale) < 2**31
    return Unit(kind, exponent, scale, multiplier) if is_fit else None
