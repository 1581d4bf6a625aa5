"""What fdrkit knows about one tool."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fdrkit.core.lists import IdList
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions

Reader = Callable[[Sequence[Source], ReadOptions], dict[str, IdList]]

ANY_ENGINE_ADVICE = "Search a target-decoy database, and keep the decoys in the export."


@dataclass(frozen=True, eq=False)
class Tool:
    """A tool: how its files are recognised and read, and how to export them for a full audit.

    A file is the tool's if it has all the columns of one signature (written as `source.key` gives them, with spaces
    between), or if a signature is `<` and its XML root element.
    """

    name: str
    title: str
    read: Reader
    signatures: tuple[str, ...]
    export_advice: str
    """How to keep the decoys."""
    uncut_advice: str = "Export every match, without a score or FDR filter."
    """How to keep the whole ranking."""
    loose_signatures: tuple[str, ...] = ()
    """Columns that other tools' files may have too. They count only if no tool's `signatures` match."""
    is_format: bool = False
    """Many programs write it, so the title does not name the search engine."""
    notebook: str = ""
    """The notebook that audits it, if it has none of its own."""
    read_scores: Callable[[Sequence[Source], ReadOptions], IdList] | None = None
    """Reads the hits for `estimate_peps`, if they are not simply the main list."""

    @property
    def is_xml(self) -> bool:
        return any(signature.startswith("<") for signature in self.signatures)

    def matches(self, keys: set[str], loosely: bool = True) -> bool:
        signatures = self.signatures + self.loose_signatures * loosely
        return any(keys.issuperset(signature.split()) for signature in signatures)
