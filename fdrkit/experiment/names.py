"""The ways in which one run's name is spelt in a tool's table and in a sample sheet."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from fdrkit.core.accessions import without_ending
from fdrkit.files.cells import without_folders

T = TypeVar("T")

_ARCHIVE_OR_RARE_ENDING = re.compile(r"(\.(zip|tar|gz|7z|htrms|wiff2|scan|mzmlb|mzbin))+$", re.IGNORECASE)
# MSFragger writes a converted copy of each run, and hands that to DIA-NN.
_CONVERTED = re.compile(r"_(un)?calibrated$", re.IGNORECASE)
_FOLDER_MARK = re.compile(r"[/\\]")


def is_file_name(name: str) -> bool:
    return _without_endings(name) != name


def _without_endings(name: str) -> str:
    return without_ending(_ARCHIVE_OR_RARE_ENDING.sub("", name.rstrip("/\\")))


def stem(name: str) -> str:
    """A run's name without the folders and the ending of its raw file."""
    return _FOLDER_MARK.split(_without_endings(name))[-1] if is_file_name(name) else name


def without_folder(name: str) -> str:
    """A heading or a cell as a report may publish it."""
    return _FOLDER_MARK.split(name.rstrip("/\\"))[-1] if is_file_name(name) else without_folders(name)


def is_dotted_path(name: str) -> bool:
    """R turns the heading D:\\raw\\a-1.raw into D..raw.a.1.raw, which no longer shows where the folders end."""
    return is_file_name(name) and bool(re.match(r"[A-Za-z]\.\.|X\.", name))


def folded(name: str) -> str:
    """A name without its letter case and punctuation. Numbers stay apart, so that 1_12 is not 11_2."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold())
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words))


def run_key(name: str) -> str:
    """What all the spellings of one run have in common."""
    return folded(_CONVERTED.sub("", stem(name)))


def natural_order(name: str) -> tuple[list[tuple[int, str]], str]:
    """Sorts names as people count, with run2 before run10."""
    pieces = re.findall(r"\d+|\D+", name)
    return [(len(one.lstrip("0")), one.lstrip("0")) if one.isdecimal() else (0, one) for one in pieces], name


def _whole_path(name: str) -> str:
    return folded(_CONVERTED.sub("", _without_endings(name)))


def _last_folder_and_name(name: str) -> str:
    parts = _FOLDER_MARK.split(_without_endings(name))
    return folded(" ".join(parts[-2:])) if len(parts) > 1 else ""


def _without_r_prefix(name: str) -> str:
    """R puts an X before a heading that does not begin with a letter."""
    return _whole_path(re.sub(r"^[Xx](?=[\d._])", "", name))


_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str.strip,
    stem,
    lambda name: stem(name).casefold(),
    _whole_path,
    _last_folder_and_name,
    lambda name: folded(stem(name)),
    run_key,
    lambda name: _without_r_prefix(stem(name)),
    _without_r_prefix,
)


class NameIndex(Generic[T]):
    """Finds things by name: as it is written, and then by looser and looser spellings."""

    def __init__(self, named: Iterable[tuple[str, T]]) -> None:
        self._indexes: list[dict[str, dict[T, None]]] = [{} for _ in _SPELLINGS]
        self._dotted_paths: list[tuple[str, T]] = []
        for name, thing in named:
            for spelling, index in zip(_SPELLINGS, self._indexes, strict=True):
                if spelt := spelling(name):
                    index.setdefault(spelt, {})[thing] = None
            if is_dotted_path(name):
                self._dotted_paths.append((_without_endings(name).casefold(), thing))

    def find(self, name: str) -> list[T]:
        """The one thing of that name. Where the name is ambiguous, all that it may mean."""
        found: list[T] = []
        for spelling, index in zip(_SPELLINGS, self._indexes, strict=True):
            things = [thing for thing in index.get(spelling(name), ()) if not found or thing in found]
            if len(things) == 1:
                return things
            found = found or things
        return found or self._in_dotted_paths(name)

    def _in_dotted_paths(self, name: str) -> list[T]:
        ending = "." + re.sub(r"[^\w.]", ".", stem(name)).casefold()
        return list(dict.fromkeys(thing for path, thing in self._dotted_paths if path.endswith(ending)))
