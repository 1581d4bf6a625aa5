"""What FragPipe did, by its workflow. The file holds the settings of every step, whether or not the step ran."""

import re
from collections.abc import Mapping
from typing import Any

from fdrkit.core.facts import DEFAULT_THRESHOLD
from fdrkit.readers.settings.digestion import BY_TERMINI, Digestion, enzyme_in_words

Workflow = Mapping[str, str]

_UNFILTERED = 1
_FIRST_TO_RESET_PROTEIN_FDR = 23
"""From this version, FragPipe replaces any protein FDR by 1% when it runs IonQuant."""
_NO_ENZYMES = ("nonspecific", "nocleavage", "custom")
# MSFragger's 3 frees the N-terminus alone.
_BY_TERMINI = BY_TERMINI | {"3": Digestion.SEMI_SPECIFIC}


def fragpipe_workflow(text: str) -> dict[str, Any] | None:
    if not re.search(r"^(# FragPipe[ (]|msfragger\.run-msfragger=)", text, re.MULTILINE):
        return None
    values = {name: re.sub(r"\\(.)", r"\1", one.strip()) for name, one in re.findall(r"^([\w.-]+)=(.*)$", text, re.M)}
    version = found[1] if (found := re.search(r"^# FragPipe (?:\(|version )([\w.-]+)", text, re.MULTILINE)) else ""
    has_filtered = _is_on(values, "phi-report.run-report") is not False and "phi-report.filter" in values
    return {
        "tool": "FragPipe",
        "version": version,
        "database": [values.get("database.db-path", "")],
        "decoys": values.get("database.decoy-tag"),
        "enzyme": _enzymes(values) if _has_searched(values) else None,
        "psm_fdr": _threshold(values, "psm") if has_filtered else None,
        "protein_fdr": _protein_fdr(values, version) if has_filtered else None,
        "match_between_runs": _match_between_runs(values),
        "transfer_fdr": values.get("ionquant.ionfdr") if _transfers_ions(values) else None,
    }


def _is_on(values: Workflow, name: str) -> bool | None:
    return values[name].casefold() in ("true", "1") if name in values else None


def _has_searched(values: Workflow) -> bool:
    """If not, the later steps were run on an earlier search, whose settings may have been different."""
    return _is_on(values, "msfragger.run-msfragger") is not False


def _runs_ionquant(values: Workflow) -> bool | None:
    return _is_on(values, "quantitation.run-label-free-quant") and _is_on(values, "ionquant.run-ionquant") is not False


def _threshold(values: Workflow, level: str) -> str | float:
    """Philosopher holds each level to 1% unless it is told otherwise."""
    given = re.findall(rf"--{level}[\s=]+(\S+)", values["phi-report.filter"])
    return given[-1] if given else DEFAULT_THRESHOLD


def _protein_fdr(values: Workflow, version: str) -> str | float | None:
    """Proteins are filtered only with ProteinProphet's file. Without it, FragPipe takes --prot off the command."""
    if _is_on(values, "phi-report.dont-use-prot-proph-file"):
        return _UNFILTERED
    if _is_on(values, "protein-prophet.run-protein-prophet") is False:
        # An earlier search may have left that file, which FragPipe then offers to use.
        return _UNFILTERED if _has_searched(values) else None
    if not _runs_ionquant(values):
        return _threshold(values, "prot")
    if not (major := re.match(r"\d{1,3}", version)):
        return DEFAULT_THRESHOLD if str(_threshold(values, "prot")) == str(DEFAULT_THRESHOLD) else None
    return DEFAULT_THRESHOLD if int(major[0]) >= _FIRST_TO_RESET_PROTEIN_FDR else _threshold(values, "prot")


def _transfers_ions(values: Workflow) -> bool | None:
    return _runs_ionquant(values) and _is_on(values, "ionquant.mbr")


def _match_between_runs(values: Workflow) -> bool | None:
    by_ionquant = _transfers_ions(values)
    if by_ionquant or not _is_on(values, "diann.run-dia-nn"):
        return by_ionquant
    return "--reanalyse" in values.get("diann.cmd-opts", "") or _is_on(values, "diann.mbr")


def _enzymes(values: Workflow) -> str | None:
    digestion = _BY_TERMINI.get(values.get("msfragger.num_enzyme_termini", "2"))
    # Versions with one enzyme gave it no number.
    names = [name for number in ("", "_1", "_2") if (name := _enzyme(values, number))]
    if "nonspecific" in names:
        digestion = Digestion.UNSPECIFIC
    elif names == ["nocleavage"] and digestion is Digestion.SPECIFIC:
        digestion = Digestion.OFF
    return enzyme_in_words(" and ".join(dict.fromkeys(names)), digestion)


def _enzyme(values: Workflow, number: str) -> str:
    name, cuts = (values.get(f"msfragger.search_enzyme_{part}{number}") for part in ("name", "cut"))
    if not name or name == "null":
        return ""
    if number == "_2" and cuts == "":
        return "" if name in _NO_ENZYMES else f"{name} (given no cleavage sites)"
    # FragPipe gives the name nonspecific to a custom enzyme too.
    return f"cuts at {cuts}" if name in _NO_ENZYMES and cuts and cuts.isalpha() else name
