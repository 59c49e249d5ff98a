"""The one traversal of a model: visiting, mapping and comparing it.

It is driven by the declared types of the fields of `Model` and of its parts, so none can be forgotten. A type that
it does not know raises TypeError.
"""

from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from functools import cache
from itertools import chain
from operator import attrgetter, itemgetter
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin

from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.model import Model

# What a value at the end of the traversal is. `plain` is any other text, number or flag.
Role = Literal["expression", "body", "name", "note", "plain"]
Change = Callable[[Any], Any]
T = TypeVar("T")


def formulas_of(item: Any) -> list[Expr]:
    """Every expression of a model or a part, once for each place that holds it, but for functions' bodies."""
    return visit(item, "expression")


def formulas_outside(model: Model, groups: Container[str]) -> list[Expr]:
    """`formulas_of`, but for those in these fields.

    A field at its default holds none, and taking its type apart would cost more than visiting a small model.
    """
    given: list[tuple[Any, Any]] = [
        (field.type, value)
        for field in fields(model)
        if field.name not in groups and (value := getattr(model, field.name)) != field.default
    ]
    return [each for hint, value in given for each in _values(_shape(hint), [value], "expression")]


def all_formulas(model: Model) -> list[Expr]:
    """`formulas_of`, then the bodies of the functions."""
    return formulas_of(model) + visit(model, "body")


def map_formulas(item: T, change: Callable[[Expr], Expr]) -> T:
    """The model or part with each expression of `formulas_of` changed."""
    return mapped(item, {"expression": change})


def visit(item: Any, role: Role) -> list[Any]:
    """The values with this role in a model or a part, field by field."""
    return list(_values(_shape_of(item), [item], role))


def mapped(item: T, changes: Mapping[Role, Change]) -> T:
    """The model or part with each value changed as its role says."""
    change = _mapper(_shape_of(item), changes)
    result: T = change(item) if change else item
    return result


def parts_of(model: Model, role: Role) -> list[Any]:
    """The parts, such as species and reactions, that can hold a value with this role."""
    return [part for key in _groups(model, role) for part in getattr(model, key)]


def map_parts(model: Model, role: Role, change: Change) -> Model:
    """The model with each part of `parts_of` changed."""
    groups: dict[str, Any] = {key: tuple(map(change, getattr(model, key))) for key in _groups(model, role)}
    return replace(model, **groups)


def content_of(model: Model) -> Hashable:
    """Equal for two models exactly when they differ in nothing but their notes."""
    content: Hashable = (_stripper(_shape_of(model)) or _same)(model)
    return content


class _Shape(NamedTuple):
    """A type, taken apart. `roles` are those of all the values inside it."""

    kind: Literal["value", "optional", "sequence", "record"]
    roles: frozenset[str]
    inner: tuple["_Shape", ...] = ()
    cls: Any = tuple


def _shape_of(item: object) -> _Shape:
    cls: Any = type(item)
    return _shape(cls)


@cache
def _shape(hint: Any) -> _Shape:
    origin, args = get_origin(hint), get_args(hint)
    if origin is Annotated and args[1] in get_args(Role):
        return _Shape("value", frozenset(args[1:]))
    if hint is Expr or hint in (str, bool, int, float) or origin is Literal:
        return _Shape("value", frozenset(["expression" if hint is Expr else "plain"]))
    if origin in (Union, UnionType) and args[1:] == (NoneType,):
        return _composite("optional", args[:1])
    if origin is Sequence:
        return _composite("sequence", args)
    if origin is tuple:
        return _composite("sequence", args[:1]) if args[-1] is ... else _composite("record", args)
    if is_dataclass(hint) or hasattr(hint, "_fields"):
        return _composite("record", _hints(hint))._replace(cls=hint)
    raise TypeError(f"the traversal of a model does not know the type {hint}")


def _hints(record: Any) -> list[Any]:
    return [f.type for f in fields(record)] if is_dataclass(record) else list(record.__annotations__.values())


def _composite(kind: Literal["optional", "sequence", "record"], hints: Iterable[Any]) -> _Shape:
    inner = tuple(map(_shape, hints))
    return _Shape(kind, frozenset(role for shape in inner for role in shape.roles), inner)


def _groups(model: Model, role: Role) -> list[str]:
    shapes = zip(fields(model), _shape_of(model).inner, strict=True)
    return [
        field.name
        for field, shape in shapes
        if shape.kind == "sequence" and shape.inner[0].kind == "record" and role in shape.roles
    ]


def _getters(record: _Shape) -> list[Change]:
    if is_dataclass(record.cls):
        return [attrgetter(field.name) for field in fields(record.cls)]
    return list(map(itemgetter, range(len(record.inner))))


def _values(shape: _Shape, items: Iterable[Any], role: Role) -> Iterable[Any]:
    """All `items` at once, since a model may have a million parts."""
    if role not in shape.roles:
        return ()
    match shape.kind:
        case "value":
            return items
        case "optional":
            return _values(shape.inner[0], (item for item in items if item is not None), role)
        case "sequence":
            return _values(shape.inner[0], chain.from_iterable(items), role)
    records = list(items)
    pairs = zip(shape.inner, _getters(shape), strict=True)
    return chain.from_iterable(_values(inner, map(get, records), role) for inner, get in pairs)


def _mapper(shape: _Shape, changes: Mapping[Role, Change]) -> Change | None:
    """None where nothing changes."""
    if shape.roles.isdisjoint(changes):
        return None
    if shape.kind == "value":
        return next(change for role, change in changes.items() if role in shape.roles)
    steps = [(place, step) for place, inner in enumerate(shape.inner) if (step := _mapper(inner, changes))]
    if shape.kind != "record":
        return _around(shape, steps[0][1])
    if is_dataclass(shape.cls):
        named = {fields(shape.cls)[place].name: step for place, step in steps}
        return lambda item: replace(item, **{key: step(getattr(item, key)) for key, step in named.items()})

    def change_record(item: tuple[Any, ...]) -> Any:
        values = list(item)
        for place, step in steps:
            values[place] = step(values[place])
        return tuple.__new__(shape.cls, values)

    return change_record


@cache
def _stripper(shape: _Shape) -> Change | None:
    """What leaves out the notes. None where there are none."""
    if "note" not in shape.roles:
        return None
    if shape.kind != "record":
        return _around(shape, _stripper(shape.inner[0]) or _same)
    kept = [place for place, inner in enumerate(shape.inner) if inner.roles != {"note"}]
    if not is_dataclass(shape.cls) and not any("note" in shape.inner[place].roles for place in kept):
        return itemgetter(*kept)
    steps = [(_getters(shape)[place], _stripper(shape.inner[place]) or _same) for place in kept]
    return lambda item: tuple(strip(get(item)) for get, strip in steps)


def _around(container: _Shape, change: Change) -> Change:
    if container.kind == "optional":
        return lambda item: None if item is None else change(item)
    return lambda items: tuple(map(change, items))


def _same(item: T) -> T:
    return item
