"""Names that a person can read, for models whose ids a program has numbered."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.expr.printer import NAME_PATTERN, format_name
from lumpwise_dsl.model import Alias, Model
from lumpwise_dsl.model.renaming import map_named, names_and_labels, renamed
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_dsl.model.traversal import mapped

# SimBiology's ids, and those of tools that write a UUID or a hash.
_RANDOM = re.compile(r"[0-9a-f]{8}(?:_[0-9a-f]{4}){3}_[0-9a-f]{12}|[0-9a-f]{32}", re.IGNORECASE)
_COUNTED = re.compile(r"(?P<stem>[^\W\d_]*)_*[0-9]+(?:_amount)?")
_KINDS = {"", "id", "sp", "species", "metabolite", "entity", "variable", "var", "compartment", "comp"}
_KINDS |= {"parameter", "param", "par", "modelvalue", "global", "function"}
_LEAST_SERIES = 5
_LONGEST_NAME = 48
_SPELLED = {"+": "_plus_", "*": "_star_", "'": "_prime_", "′": "_prime_"}
_WORD = re.compile(rf"`(?:[^`\n]|``)+`|(?<![\w.]){NAME_PATTERN}")


def shown_names(model: Model, beside: Iterable[str] = ()) -> dict[str, str]:
    """What to show in place of each id that says nothing: its display name, with its compartment, its id or a number
    where several have it. No two are alike, and none is a name in the model or among those that stand `beside` them.
    """
    if not model.aliases:
        return {}
    silent = generated_ids(model)
    wanted = {a.name: a.display for a in model.aliases if a.name in silent and _says_more(a.display, a.name)}
    taken = (model.declared_names() | set(beside)) - wanted.keys()
    homes = {s.name: wanted.get(s.compartment, s.compartment) for s in model.species if s.compartment}
    uses = Counter([*wanted.values(), *taken])
    in_one_home = Counter((display, homes.get(key)) for key, display in wanted.items())
    numbers = Counter[str]()
    for key, display in wanted.items():
        if uses[display] > 1 and key in homes and in_one_home[display, homes[key]] == 1:
            wanted[key] = f"{display} ({homes[key]})"
        elif uses[display] > 1:
            numbers[display] += 1
            wanted[key] = f"{display} ({numbers[display] if is_random(key) else key})"
    return _distinct(wanted, taken | wanted.keys(), "{} ({})".format)


def generated_ids(model: Model) -> set[str]:
    """The declared names that say nothing: `mw575f7f49_...`, `species_12`, `s47`, and `X3` among many of its like.

    `k1` and `P2` do say something, as papers use them.
    """
    found = {key for key in model.declared_names() if _is_generated(key)}
    for group in (model.species, model.compartments, model.definitions, model.parameters):
        stems = {item.name: match["stem"] for item in group if (match := _COUNTED.fullmatch(item.name))}
        sizes = Counter(stems.values())
        for key, stem in stems.items():
            is_series = sizes[stem] >= max(_LEAST_SERIES, len(group) / 2)
            is_state = group is not model.parameters and stem.islower()
            if len(stem) == 1 and stem not in "kK" and (is_series or is_state):
                found.add(key)
    return found


def with_names_shown(text: str, names: Mapping[str, str]) -> str:
    """Formulas in `.lump` syntax, or words about them, with `shown_names` in place of the ids."""

    def show(word: re.Match[str]) -> str:
        shown = names.get(_unquoted(word[0]))
        if shown is None:
            return word[0]
        spelled = format_name(shown)
        return f"`{spelled}`" if word[0][0] == "`" and spelled == shown else spelled

    return _WORD.sub(show, text) if names else text


def words_in(text: str) -> list[str]:
    """All that `with_names_shown` would look up."""
    return list(map(_unquoted, _WORD.findall(text)))


def shown_labels(model: Model) -> dict[str, str]:
    """The display name of each reaction and event whose label is random."""
    declared = model.declared_names() if model.aliases else set()
    labels = (alias for alias in model.aliases if alias.name not in declared and is_random(alias.name))
    return {key: display for key, display, _ in labels if _says_more(display, key)}


def with_readable_names(model: Model) -> Model:
    """Each id that says nothing gives way to a plain name made of its display name, and becomes its `source_id`."""
    aliases = {alias.name: alias for alias in model.aliases}
    wanted = {key: _plain(shown) for key, shown in shown_names(model).items()}
    groups: dict[str, Iterable[Any]] = {
        "species": model.species,
        "compartment": model.compartments,
        "parameter": model.parameters,
        "value": model.definitions,
        "function": model.functions,
        "reaction": model.reactions,
        "event": model.events,
    }
    for kind, group in groups.items():
        for number, item in enumerate(group, 1):
            if item.name not in wanted and is_random(item.name):
                display = aliases.get(item.name, Alias("")).display
                fits = display[:1].isalpha() and len(display) <= _LONGEST_NAME / 2 and not is_random(display)
                wanted[item.name] = _plain(display) if fits else f"{kind}_{number}"
    taken = names_and_labels(model) | {observable.name for observable in model.observables}
    taken |= {alias.source_id for alias in model.aliases} | {*BUILTINS, *SHORTHANDS, "time"}
    names = _distinct(wanted, taken, "{}_{}".format)
    for old in names:
        alias = aliases.get(old, Alias(old))
        aliases[old] = alias._replace(source_id=alias.source_id or old)
    result = mapped(
        replace(model, aliases=tuple(aliases.values())), {"note": lambda note: with_names_shown(note, names)}
    )
    return _without_echoes(renamed(result, names), set(names.values()))


def source_ids(model: Model) -> dict[str, str]:
    """The id in SBML of each name that has another one there, unless something else has come to be called so."""
    ids = {alias.name: alias.source_id for alias in model.aliases if alias.source_id not in ("", alias.name)}
    while ids:
        uses = Counter([*ids.values(), *(names_and_labels(model) - ids.keys())])
        if all(uses[source_id] == 1 for source_id in ids.values()):
            break
        ids = {key: source_id for key, source_id in ids.items() if uses[source_id] == 1}
    return ids


def called(display: str, model: Model) -> list[str]:
    """The declared names that have this display name, or that reports show as it."""
    declared = model.declared_names()
    found = [alias.name for alias in model.aliases if alias.display == display and alias.name in declared]
    return found or [key for key, shown in shown_names(model).items() if shown == display]


def is_random(key: str) -> bool:
    return _RANDOM.search(key) is not None


def _unquoted(word: str) -> str:
    return word[1:-1].replace("``", "`") if word[0] == "`" else word


def _is_generated(key: str) -> bool:
    counted = _COUNTED.fullmatch(key)
    return bool(is_random(key) or (counted and counted["stem"].lower() in _KINDS))


def _says_more(display: str, key: str) -> bool:
    if not any(map(str.isalpha, display)) or is_random(display):
        return False
    return display.replace(" ", "_") != key and (is_random(key) or not _is_generated(display))


def _plain(display: str) -> str:
    """`Ca2+` gives `Ca2_plus`, and `IκB:NF-κB` gives `IκB_NF_κB`."""
    spelled = "".join(_SPELLED.get(character, character) for character in display)
    plain = "_".join(
        re.findall(r"[^\W_]+", "".join(c if format_name(f"x{c}") == f"x{c}" else " " for c in spelled))
    )
    plain = plain[:_LONGEST_NAME].rstrip("_")
    return plain if format_name(plain) == plain else f"_{plain}"


def _distinct(
    wanted: Mapping[str, str], taken: set[str], numbered: Callable[[str, int], str]
) -> dict[str, str]:
    """The first to want a name gets it, if it is free. The others get it with a number."""
    taken, wishes, counts = set(taken), set(wanted.values()), Counter[str]()
    result: dict[str, str] = {}
    for key, wish in wanted.items():
        candidate = wish
        while candidate in taken or (candidate != wish and candidate in wishes):
            counts[wish] += 1
            candidate = numbered(wish, counts[wish] + 1)
        taken.add(candidate)
        result[key] = candidate
    return result


def _without_echoes(model: Model, made: set[str]) -> Model:
    """An import has each display name as a comment, which a name that is `made` of it repeats."""
    displays = {
        a.name: a.display for a in model.aliases if a.name in made and a.name.startswith(_plain(a.display))
    }

    def tidy(item: Any) -> Any:
        display = displays.get(item.name)
        if display and item.note.startswith(f"{display} (") and item.note.endswith(")"):
            return item._replace(note=item.note[len(display) + 2 : -1])
        return item._replace(note="") if item.note == display else item

    return map_named(model, tidy)
