"""What fdrkit knows about one tool."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from fdrkit.core.lists import IdList
from fdrkit.core.messages import has_message, say
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions

Reader = Callable[[Sequence[Source], ReadOptions], dict[str, IdList]]

ENGINES = ("comet", "crux", "msfragger", "msgf", "mzidentml", "pepxml", "sage")
"""The tools whose results a rescorer takes."""
ASK_FOR_SCORE = "choose a feature to rank by with -p score_col NAME"
"""A refusal that ends so is followed by the file's best scores."""
QUANTITIES = "To test its quantities for changes, add --notebook differential."


@dataclass(frozen=True, eq=False)
class Tool:
    """A tool: how its files are recognised and read, and how to export them for a full audit.

    A file is the tool's if it has all the columns of one signature (written as `source.key` gives them, with spaces
    between) and none of those that begin with a minus, or if a signature is `<` and its XML root element.
    """

    name: str
    title: str
    read: Reader
    signatures: tuple[str, ...]
    exports_decoys: bool = True
    """If no setting keeps them, `export_advice` says so, and exporting again is no advice."""
    loose_signatures: tuple[str, ...] = ()
    """Columns that other tools' files may have too. They count only if no tool's `signatures` match."""
    table_signatures: tuple[str, ...] = ()
    """As `signatures`, unless the user describes the file as a plain table, by naming its id, peptide or protein."""
    is_format: bool = False
    """Many programs write it, so the title does not name the search engine."""
    notebook: str = ""
    """The notebook that audits it, if it has none of its own."""
    read_scores: Callable[[Sequence[Source], ReadOptions], IdList] | None = None
    """Reads the hits for `estimate_peps`, if they are not simply the main list."""
    others: Mapping[str, str] = field(default_factory=dict)
    """The tool's files that cannot be audited, by signature: what each is, and what to give instead."""
    refusal: Callable[[Source, ReadOptions], str | None] = lambda source, options: None
    """The same for a file that has one of the `signatures`."""
    lesser: tuple[str, ...] = ()
    """Signatures of files that are taken from a folder only if it has no other of their level."""
    made_from: tuple[str, ...] = ()
    """Tools whose files, in the same folder, are earlier steps of the same result or copies of it."""
    last_step_of: Mapping[str, str] = field(default_factory=dict)
    """Pipelines that end with this tool, by the name of the subfolder in which they run it."""
    is_per_run: bool = False
    """It writes a file for each run or experiment, so those of one folder belong together."""

    @property
    def export_advice(self) -> str:
        """How to keep the decoys."""
        return self._advice("decoys")

    @property
    def uncut_advice(self) -> str:
        """How to keep the whole ranking."""
        return self._advice("uncut")

    def _advice(self, aim: str) -> str:
        return say(f"advice.{self.name}.{aim}" if has_message(f"advice.{self.name}.{aim}") else f"advice.any.{aim}")

    @property
    def is_xml(self) -> bool:
        return any(signature.startswith("<") for signature in self.signatures)

    def matches(self, keys: set[str], loosely: bool = True) -> bool:
        loose = self.loose_signatures if loosely else ()
        return has_one(keys, self.signatures + self.table_signatures + loose)


def has_one(keys: set[str], signatures: Iterable[str]) -> bool:
    """Whether a table's column keys fit any of the signatures."""
    return any(present <= keys and keys.isdisjoint(absent) for present, absent in map(_columns_of, signatures))


@cache
def _columns_of(signature: str) -> tuple[frozenset[str], frozenset[str]]:
    words = frozenset(signature.split())
    absent = frozenset(word[1:] for word in words if word.startswith("-"))
    return frozenset(word for word in words if not word.startswith("-")), absent
