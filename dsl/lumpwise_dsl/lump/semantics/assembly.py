"""The statements' items as one Model, with the comments as its notes."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from lumpwise_dsl.lump.semantics.contribution import Contribution, Noted, comment_text
from lumpwise_dsl.lump.semantics.symbols import Symbols
from lumpwise_dsl.model import Model, Options, Species

CAVEAT = "# Caveat: "


def assemble(contributions: Sequence[Contribution], symbols: Symbols) -> Model:
    """The model of the statements without errors. Of two declarations of a name, the first counts.

    The last line of a note is the comment beside its item, and the lines before it are the comments above.
    Comments at the top, and those with no item that could carry them, are the model's notes.
    """
    items: defaultdict[str, list[Any]] = defaultdict(list)
    notes: list[str] = []
    caveats: list[str] = []
    above: list[str] = []
    at_top = True
    for contribution in contributions:
        kind, own = contribution.kind, contribution.items
        for comment in contribution.comments:
            if kind == "blank" and comment.rstrip().startswith(CAVEAT):
                caveats.append(comment.removeprefix(CAVEAT).strip())
            elif kind in ("observe", "alias", "option"):
                above.append(f"{kind}: {comment_text(comment)}")
            else:
                above.append(comment_text(comment))
        if kind == "blank" and (contribution.comments or not (at_top and (above or caveats))):
            continue
        if above:
            if not at_top and own and isinstance(own[0], Noted):
                own = (own[0]._replace(note="\n".join([*above, own[0].note]).lstrip("\n")), *own[1:])
            else:
                notes += above
            above = []
        at_top = False
        items[kind] += own

    def declared(kind: str) -> tuple[Any, ...]:
        if not symbols.repeated:
            return tuple(items[kind])
        first: dict[str, Any] = {}
        for item in items[kind]:
            first.setdefault(item.name, item)
        return tuple(item for key, item in first.items() if symbols.kinds[key] == kind)

    species = declared("species")
    listed = {one.name for one in species}
    others = (
        Species(name) for name, kind in symbols.kinds.items() if kind == "species" and name not in listed
    )
    options = dict(reversed(items["option"]))
    protected = (name for key, names in items["option"] if key == "protect" for name in names)
    options["protect"] = tuple(dict.fromkeys(protected))
    mode = options.pop("parameters", "symbolic")
    return Model(
        name=items["model"][0].value if items["model"] else "",
        parameters=declared("parameter"),
        compartments=declared("compartment"),
        species=(*species, *others),
        functions=declared("function"),
        definitions=declared("let"),
        reactions=tuple(items["reaction"]),
        odes=tuple(items["ode"]),
        observables=tuple(items["observe"]),
        parameter_mode=mode,
        notes=_trimmed(notes + above),
        caveats=tuple(caveats),
        events=tuple(items["event"]),
        aliases=tuple(items["alias"]),
        options=Options(**options),
    )


def _trimmed(lines: list[str]) -> tuple[str, ...]:
    text = "\n".join(lines).strip("\n")
    return tuple(text.split("\n")) if text else ()
