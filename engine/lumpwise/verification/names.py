"""Which name in the reduced file is which in the original, when either has readable names in place of SBML's ids."""

from lumpwise.output.header import Header
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.aliases import source_ids, with_names_shown
from lumpwise_dsl.model.renaming import renamed


def in_common_names(original: Model, header: Header, reduced: Model) -> tuple[Model, Header]:
    """Names with the same id become the same: the reduced model's, or else the original's.

    No two names of the original become alike, so it stays the same model. Where they would, nothing is renamed.
    """
    before, after = source_ids(original), source_ids(reduced)
    if not (before or after or header.ids):
        return original, header
    ids = {key: before.get(key, key) for key in original.declared_names()}
    names = {source_id: key for key, source_id in ids.items()}
    names |= {after.get(key, key): key for key in reduced.declared_names()}
    new = {key: names[source_id] for key, source_id in ids.items()}
    if len(set(new.values())) < len(new):
        return original, header
    words = (
        names | new | {key: names[source_id] for key, source_id in header.ids.items() if source_id in names}
    )

    def translated(lines: list[str]) -> list[str]:
        return [with_names_shown(line, words) for line in lines]

    return renamed(original, new), header._replace(
        observables=translated(header.observables),
        macro_variables=translated(header.macro_variables),
        totals=translated(header.totals),
        parameters=translated(header.parameters),
        positive=[words.get(key, key) for key in header.positive],
    )
