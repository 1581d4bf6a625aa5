"""The search's settings. Their files hold paths and user names, so only a few plain values ever leave this module."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from fdrkit.core.facts import ON_PROTEINS
from fdrkit.core.lists import LEVEL_NOUNS, IdList
from fdrkit.core.messages import say
from fdrkit.core.words import shortened, stated
from fdrkit.errors import InputError, quoted
from fdrkit.files.source import Source, existing_file, open_bytes
from fdrkit.readers.settings.formats import SETTINGS_FILES, result_head

USUAL_NAMES = re.compile(r"parameters\.txt|mqpar.*\.xml|.*log\.txt|.*\.workflow|results\.json|.*setup.*\.txt", re.I)
# A log of a thousand runs is a few megabytes.
_MOST_BYTES = 32 * 2**20
_CHUNK = 2**20
_RESULTS_BEGIN = re.compile(
    rb"<(\w+:)?(SpectrumIdentificationList|spectrum_query|PeptideIdentification)\s|\nP[RES][HT]\t"
)
_SEQUENCES = re.compile(rb"<(\w+:)?(DBSequence|Peptide|PeptideEvidence)\s")
# Words, and at most a slash before one letter, as in Trypsin/P.
_PLAIN = re.compile(r"(?:[\w .,*!+()#-]|(?<=\w)/(?=[A-Z]\b)){1,200}")
_ROUNDING = 1.1
# FragPipe runs DIA-NN as its last step.
_STEPS_OF = {"FragPipe": ("FragPipe", "DIA-NN", "MSFragger")}


def read_settings(path: str | Path) -> dict[str, Any]:
    """Read a search's settings file, which is known by its content.

    Parameters
    ----------
    path
        MaxQuant's `parameters.txt` or `mqpar.xml`, DIA-NN's log, FragPipe's workflow, Spectronaut's setup overview or
        Sage's `results.json`. Or a result in mzIdentML, pepXML, idXML or mzTab.

    Returns
    -------
    As far as the file says: `tool`, `version`, `database` (without its folder), `decoys`, `enzyme`, `psm_fdr` (of
    precursors, for DIA), `protein_fdr`, `match_between_runs` and IonQuant's `transfer_fdr`. They are what took effect:
    a step that was switched off gives none of its settings, and a level that was not filtered has an FDR of 1.
    """
    file = existing_file(path)
    head = _head(source := Source(file.name, "text", file))
    text = head.decode("utf-16" if head[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip()
    if not (found := next(filter(None, (read(text) for read in (*SETTINGS_FILES, result_head))), None)):
        raise source.error("is damaged, or is no settings file of MaxQuant, DIA-NN, FragPipe, Spectronaut or Sage.")
    values = {name: _publishable(name, value) for name, value in found.items()}
    return {name: value for name, value in values.items() if value is not None}


def _head(source: Source) -> bytes:
    """The file up to its results. mzIdentML has its settings behind all its sequences, which are passed over."""
    kept, size = list[bytes](), 0
    with open_bytes(source) as stream:
        chunk = stream.read(_CHUNK)
        while chunk and size < _MOST_BYTES:
            following = b"" if (results := _RESULTS_BEGIN.search(chunk)) else stream.read(_CHUNK)
            if not (kept and _SEQUENCES.search(following)):
                kept.append(chunk[: results.start()] if results else chunk)
                size += len(chunk)
            chunk = following
    return b"".join(kept)


def _publishable(name: str, value: Any) -> Any:
    if value is None or isinstance(value, bool):
        return value
    if name == "database":
        files = (re.split(r"[/\\]|%5C|%2F", str(one))[-1].strip() for one in value)
        return shortened("; ".join(dict.fromkeys(filter(None, files))), 300) or None
    if name.endswith("_fdr"):
        number = re.fullmatch(r"\d*[.,]?\d+(e-\d+)?", str(value), re.IGNORECASE)
        return rate if number and 0 < (rate := float(number[0].replace(",", "."))) <= 1 else None
    return found[0] if (found := _PLAIN.fullmatch(str(value).strip())) else None


def is_of_tool(settings: dict[str, Any], title: str) -> bool:
    return title in _STEPS_OF.get(settings.get("tool", ""), (settings.get("tool"),))


def with_settings(lists: dict[str, IdList], path: str | None, title: str, heads: Sequence[Source]) -> dict[str, IdList]:
    """One input's lists with what its settings file states, or else the head of its result. `title` is its tool's.

    A file that cannot be used gives a note.
    """
    (first, main), notes = next(iter(lists.items())), []
    if not (file := Path(path) if path else heads[0].path if heads else None):
        return lists
    try:
        settings = read_settings(file)
    except InputError as error:
        settings, notes = {}, [say("notes.settings.unreadable", problem=error)] if path else []
    if path and settings and title and not is_of_tool(settings, title):
        settings, notes = {}, [say("notes.settings.other_tool", file=quoted(file.name), tool=title)]
    if settings.get("tool") != title and title:
        # A pipeline's thresholds are those of an earlier step.
        settings = {name: value for name, value in settings.items() if not name.endswith("_fdr")}
    fdrs = {level: settings[f"{level}_fdr"] for level in ("psm", "protein") if f"{level}_fdr" in settings}
    for level in dict.fromkeys(_contradicted(lists, fdrs)):
        nouns = LEVEL_NOUNS[main.unit if level == "psm" and main.unit == "precursor" else level]
        notes.append(
            say("notes.settings.contradicted", file=quoted(file.name), fdr=stated(fdrs.pop(level)), level=nouns)
        )
    result = {name: _with_thresholds(ids, fdrs) for name, ids in lists.items()}
    main = replace(result[first], search_settings=settings, settings_source=file.name, notes=(*main.notes, *notes))
    return result | {first: main}


def _contradicted(lists: dict[str, IdList], fdrs: dict[str, float]) -> Iterator[str]:
    for ids in lists.values():
        level = "psm" if ids.unit == "precursor" else ids.unit
        if ids.is_collapsed or level not in fdrs:
            continue
        if not ids.q_recomputed and ids.sorted_q.targets.max(initial=0) > _ROUNDING * fdrs[level]:
            yield level
        elif ids.facts.is_complete:
            yield from (one for one in {level, "protein"} & fdrs.keys() if fdrs[one] < 1 and ids.q_recomputed)


def _with_thresholds(ids: IdList, fdrs: dict[str, float]) -> IdList:
    facts = dict(ids.stated)
    if fdrs.get("protein") == 1 and facts.get("filtered_on") == ON_PROTEINS:
        # The tool's default filter was switched off, so the rows must tell.
        del facts["filtered_on"]
    return replace(ids, stated=facts, stated_fdrs=fdrs) if fdrs else ids
