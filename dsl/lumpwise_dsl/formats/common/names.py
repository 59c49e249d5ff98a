"""Giving a model names that another tool accepts."""

import re
import unicodedata
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, replace

from lumpwise_dsl.expr.graph import Expr, call, name, rebuild
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.model import Function, Model, Observable
from lumpwise_dsl.model.traversal import mapped

_SPELLED = {"+": "_plus_", "*": "_star_", "'": "_prime_", "′": "_prime_", "−": "_minus_", "ß": "ss"}


@dataclass(frozen=True)
class NameRules:
    """A name is ASCII letters, digits and `_`, begins with a letter, and is not `reserved`.

    With `ignore_case`, `reserved` is in lower case and bars every capitalisation of its words.
    """

    reserved: Container[str] = ()
    leading_underscore: bool = False
    ignore_case: bool = False
    max_length: int = 1_000


@dataclass(frozen=True)
class Renaming:
    """`names` maps each declared name that changed to its new one. `labels` pairs old and new labels of
    reactions, events and observables. `namer` hands out further names that collide with none of the model's.
    """

    model: Model
    names: Mapping[str, str]
    labels: tuple[tuple[str, str], ...]
    namer: "Namer"

    def old_names(self) -> dict[str, str]:
        """What each new name or label stands for."""
        return {new: old for old, new in (*self.names.items(), *self.labels)}

    def lines(self) -> list[str]:
        """The mapping as plain text, for the head of a file."""
        pairs = [*self.names.items(), *self.labels]
        listed = [f"  {new} stands for {format_name(old)}" for old, new in pairs]
        return ["Renamed for this format:", *listed] if listed else []


def rename_model(model: Model, rules: NameRules) -> Renaming:
    """Names that the rules allow stay. The model's own name is left alone: see `legal_name`.

    Labels come out distinct from each other and from all declared names, except that an observable of
    one name may be labelled with that name. Empty labels stay empty. An alias follows its name.
    """
    groups = (model.species, model.parameters, model.compartments, model.definitions, model.functions)
    declared = [item.name for group in groups for item in group]
    arguments = [argument for function in model.functions for argument in function.arguments]
    labels = [o.name for o in model.observables if o.name and not _names_itself(o)]
    labels += [reaction.name for reaction in model.reactions if reaction.name]
    labels += [event.name for event in model.events if event.name]

    namer = Namer(rules, spoken_for=[*declared, *arguments, *labels])
    new = {old: namer.claim(old) for old in declared}
    new_labels = [namer.claim(label) for label in labels]
    changed = {old: new_name for old, new_name in new.items() if old != new_name}
    renamed = _rename_names(model, changed, namer)

    unused = iter(new_labels)
    observables = tuple(
        after._replace(name=before.name and (after.value.text if _names_itself(before) else next(unused)))
        for before, after in zip(model.observables, renamed.observables, strict=True)
    )
    reactions = tuple(r._replace(name=next(unused)) if r.name else r for r in renamed.reactions)
    events = tuple(e._replace(name=next(unused)) if e.name else e for e in renamed.events)
    relabelled = tuple(pair for pair in zip(labels, new_labels, strict=True) if pair[0] != pair[1])
    return Renaming(
        replace(renamed, observables=observables, reactions=reactions, events=events),
        changed,
        relabelled,
        namer,
    )


def legal_name(text: str, rules: NameRules) -> str:
    """The nearest name that the rules allow: `α` gives `alpha`, and `Ca2+` gives `Ca2_plus`."""
    if not (text.isascii() and text.isidentifier()):
        spelled = "".join(map(_spell, unicodedata.normalize("NFKD", re.sub("-$", "−", text))))
        text = re.sub("_+", "_", spelled).strip("_")
    if not rules.leading_underscore:
        text = text.lstrip("_")
    if not text or text[0].isdigit():
        text = f"x{text}"
    text = text[: rules.max_length]
    while (text.lower() if rules.ignore_case else text) in rules.reserved:
        text += "_"
    return text


class Namer:
    """Hands out legal names, each once. A name that is `spoken_for` goes only to one who claims just that."""

    def __init__(self, rules: NameRules, spoken_for: Iterable[str] = ()) -> None:
        self._rules = rules
        self._spoken_for = set(spoken_for)
        self._taken: set[str] = set()
        self._counts: dict[str, int] = {}

    def claim(self, wanted: str) -> str:
        """`wanted` itself if it is legal and not yet handed out, else a fresh name like it."""
        if wanted in self._taken or legal_name(wanted, self._rules) != wanted:
            return self.fresh(wanted)
        self._taken.add(wanted)
        return wanted

    def fresh(self, like: str) -> str:
        stem = candidate = legal_name(like, self._rules)
        while candidate in self._taken or candidate in self._spoken_for:
            count = self._counts[stem] = self._counts.get(stem, 1) + 1
            shortened = stem[: self._rules.max_length - len(f"_{count}")].removesuffix("_")
            candidate = legal_name(f"{shortened}_{count}", self._rules)
        self._taken.add(candidate)
        return candidate


def _spell(character: str) -> str:
    if character.isascii() and character.isalnum():
        return character
    if unicodedata.combining(character):
        return ""
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)", unicodedata.name(character, ""))
    if greek is None:
        return _SPELLED.get(character, "_")
    letter = greek[2].replace("LAMDA", "LAMBDA")
    return letter.lower() if greek[1] == "SMALL" else letter.capitalize()


def _names_itself(observable: Observable) -> bool:
    return observable.value.kind == "name" and observable.value.text == observable.name


def _rename_names(model: Model, changed: Mapping[str, str], namer: Namer) -> Model:
    own_functions = {function.name for function in model.functions}
    # An argument shadows as it did before, but must not hide a function: most tools have one namespace.
    shadowing = model.declared_names() - own_functions
    inner = dict(changed)
    for argument in dict.fromkeys(a for function in model.functions for a in function.arguments):
        if argument not in shadowing:
            inner[argument] = namer.claim(argument)

    def rewrite(root: Expr, names: Mapping[str, str], done: dict[Expr, Expr]) -> Expr:
        def rename(node: Expr, args: list[Expr]) -> Expr:
            if node.kind == "name":
                return name(names.get(node.text, node.text))
            if node.kind == "call" and node.text in own_functions:
                return call(new(node.text), args)
            return rebuild(node, args)

        return fold(root, rename, done)

    def new(old: str) -> str:
        return changed.get(old, old)

    outer_done: dict[Expr, Expr] = {}
    inner_done: dict[Expr, Expr] = {}
    functions = tuple(
        Function(
            new(f.name),
            tuple(inner.get(a, a) for a in f.arguments),
            rewrite(f.body, inner, inner_done),
            f.note,
        )
        for f in model.functions
    )
    if not changed:
        return replace(model, functions=functions)
    renamed = mapped(
        model, {"name": new, "expression": lambda formula: rewrite(formula, changed, outer_done)}
    )
    return replace(renamed, functions=functions)
