"""What workers tell the server, as plain data that is cheap to receive and holds no expression."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import assert_never

from lumpwise.lumping.reduction import Reduction
from lumpwise.output.header import Header
from lumpwise.output.verdict import Verdict
from lumpwise.proof.status import Verification
from lumpwise_dsl.diagnostics import Diagnostic, Span, Subject
from lumpwise_server.jobs.packing import unpack
from lumpwise_server.messages import first_few


@dataclass(frozen=True)
class Check:
    """What reading one version of a document showed.

    `content` is equal for texts that differ only in comments and spacing. It is None when there are errors,
    or when the reading was `interrupted`. The `notes` at its top hold the header of a reduced file.
    """

    diagnostics: tuple[Diagnostic, ...] = ()
    places: Mapping[Subject, Span] = field(default_factory=dict)
    content: Hashable | None = None
    species: tuple[str, ...] = ()
    has_observables: bool = False
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    header: Header | None = None


@dataclass(frozen=True)
class Savings:
    """A rescaling in words. `groups` has a sentence for each set of parameters that the data cannot tell apart.

    `notes` say what that rests on, or why there is no group. `definitions` has a line for each new parameter.
    """

    before: int
    after: int
    groups: Mapping[tuple[str, ...], str]
    notes: tuple[str, ...]
    definitions: tuple[str, ...]

    def as_json(self) -> dict[str, object]:
        groups = [{"parameters": list(names), "sentence": words} for names, words in self.groups.items()]
        return {"before": self.before, "after": self.after, "groups": groups, "notes": list(self.notes)}


@dataclass(frozen=True)
class Result:
    """A reduction in words. Names are as declared; lines are in `.lump` syntax, and cut when very long.

    `definitions` has a line for each macro-variable that is not an untouched species. `equations` has the
    first of `equation_count` lines. `merged` gives the macro-variables that a species went into.
    `tolerance` is that of the model's `option` line. If one asks for fewer parameters there are `savings`, and
    `scaled` gives the variable that a species is a multiple of.
    """

    verdict: Verdict
    verification: Verification
    species_count: int
    dimension: int
    definitions: Mapping[str, str]
    equations: tuple[str, ...]
    equation_count: int
    merged: Mapping[str, tuple[str, ...]]
    dropped: frozenset[str]
    dropped_parameters: frozenset[str]
    warnings: tuple[str, ...]
    tolerance: float | None
    savings: Savings | None
    scaled: Mapping[str, str]
    source_fingerprint: bytes
    packed: bytes = field(repr=False)
    packed_lumping: bytes = field(default=b"", repr=False)

    @property
    def headline(self) -> str:
        return self.verdict.headline

    @property
    def proved(self) -> bool:
        return self.verdict.status == "proved"

    @property
    def awaits_proof(self) -> bool:
        """Whether a proof could still confirm it."""
        match self.verdict.status:
            case "probable":
                return True
            case "proved" | "approximate":
                return False
            case unknown:
                assert_never(unknown)

    def lines(self, most: int) -> list[str]:
        """At most so many definitions and so many equations, and how many are left out."""
        definitions = list(self.definitions.values())
        parameters = self.savings.definitions if self.savings else ()
        return [
            *first_few(definitions, len(definitions), most, "macro-variables"),
            *first_few(parameters, len(parameters), most, "new parameters"),
            *first_few(self.equations, self.equation_count, most, "equations"),
        ]

    def reduction(self) -> Reduction:
        """The whole reduction. Unpacking a large one takes seconds, so call this in a worker."""
        return replace(unpack(self.packed), verification=self.verification)

    def lumping(self) -> Reduction:
        """The same before any rescaling, so in the original's parameters."""
        return unpack(self.packed_lumping) if self.packed_lumping else self.reduction()


@dataclass(frozen=True)
class Outcome:
    """How far the reduction of the text with this `version` and `content` has come.

    An error in the model would come again. An `interruption` (a limit, a dead worker, a cancel) might not,
    and leaves the result that was found before it.
    """

    version: int
    content: Hashable
    result: Result | None = None
    errors: tuple[Diagnostic, ...] = ()
    interruption: Diagnostic | None = None

    @property
    def is_final(self) -> bool:
        """Whether running again could add nothing."""
        settled = self.result is not None and not self.result.awaits_proof
        return self.interruption is None and (settled or bool(self.errors))


def fingerprint(text: str) -> bytes:
    return sha256(text.encode(errors="surrogatepass")).digest()
