"""What each tool's settings file says. A function gets the text, and gives None for another kind of file."""

import html
import json
import re
from collections.abc import Callable
from typing import Any

from fdrkit.readers.settings.digestion import BY_TERMINI, Digestion, digestion_called, enzyme_in_words, enzymes_of_runs
from fdrkit.readers.settings.fragpipe import fragpipe_workflow

Found = dict[str, Any] | None
_TRUE = ("true", "1", "yes")
# 1 and 2 free one end of the peptide, and 3 either.
_MAXQUANT_MODES = {
    "0": Digestion.SPECIFIC,
    **dict.fromkeys("123", Digestion.SEMI_SPECIFIC),
    "4": Digestion.UNSPECIFIC,
    "5": Digestion.OFF,
}


def _first(pattern: str, text: str) -> str | None:
    found = re.search(pattern, text, re.MULTILINE | re.IGNORECASE)
    return found[1].strip() if found else None


def _last(pattern: str, text: str) -> str | None:
    found = re.findall(pattern, text, re.MULTILINE | re.IGNORECASE)
    return found[-1].strip() if found else None


def _switch(value: str | None) -> bool | None:
    return None if value is None else value.casefold() in _TRUE


def _maxquant_parameters(text: str) -> Found:
    if not re.match(r"Parameter\tValue\s+Version\t", text):
        return None

    def value(name: str) -> str | None:
        return _first(rf"^{name}\t(.+)$", text)

    return {
        "tool": "MaxQuant",
        "version": value("Version"),
        "database": (value("Fasta file") or "").split(";"),
        "decoys": value("Decoy mode"),
        "enzyme": enzyme_in_words((value("Enzyme") or "").replace(";", ", "), digestion_called(value("Enzyme mode"))),
        "psm_fdr": value("(?:PSM|Peptide) FDR"),
        "protein_fdr": value("Protein FDR"),
        "match_between_runs": _switch(value("Match between runs")),
    }


def _maxquant_xml(text: str) -> Found:
    if "<MaxQuantParams" not in text[:2000] or "</MaxQuantParams>" not in text:
        return None

    def value(name: str) -> str | None:
        return _first(rf"<{name}>([\s\S]*?)</{name}>", text)

    groups = re.findall(r"<parameterGroup>([\s\S]*?)</parameterGroup>", text) or [text]
    # A parameter group stays in the file when no raw file is assigned to it.
    used = re.findall(r"<int>(\d+)", value("paramGroupIndices") or "")
    groups = [group for number, group in enumerate(groups) if str(number) in used] or groups
    return {
        "tool": "MaxQuant",
        "version": value("maxQuantVersion"),
        "database": [*map(html.unescape, re.findall(r"<(?:string|fastaFilePath)>([^<]+)", value("fastaFiles") or ""))],
        "decoys": value("decoyMode"),
        "enzyme": enzymes_of_runs(map(_maxquant_enzyme, groups)),
        "psm_fdr": value("peptideFdr"),
        "protein_fdr": value("proteinFdr"),
        "match_between_runs": _switch(value("matchBetweenRuns")),
    }


def _maxquant_enzyme(group: str) -> str | None:
    names = re.findall(r"<string>([^<]+)", _first(r"<enzymes>([\s\S]*?)</enzymes>", group) or "")
    return enzyme_in_words(", ".join(names), _MAXQUANT_MODES.get(_first(r"<enzymeMode>([^<]*)", group) or "0"))


def _diann_log(text: str) -> Found:
    if not (version := _first(r"^DIA-NN (\d[\w. ]*?)(?: +(?:Academia|Enterprise))? *\(Data-Indep", text[:2000])):
        return None
    # The command line may be only --cfg, and the lines that follow it say what came of that.
    databases = re.findall(r"(?:Loading FASTA|from FASTA|sequence database\(s\):) (.+)", text)
    databases = databases or re.findall(r'--fasta "?(.+?)"?(?= +--|\s*$)', text, re.MULTILINE)
    return {
        "tool": "DIA-NN",
        "version": version,
        "database": [name for line in databases for name in line.split(";")],
        "enzyme": _diann_enzyme(text),
        "psm_fdr": _last(r"Output will be filtered at ([\d.e-]+) FDR", text) or _last(r"--qvalue ([\d.e-]+)", text),
        "match_between_runs": _diann_matching(text),
    }


def _diann_enzyme(text: str) -> str | None:
    """The last --cut counts. A bare one switches digestion off, though the log still repeats any before it."""
    given = _last(r"""--cut(?!\S) *["']?([A-Z*!,]*)""", text)
    if given == "":
        return enzyme_in_words(None, Digestion.OFF)
    cuts = _last(r"digest will involve cuts at (.+)", text) or given
    return cuts and enzyme_in_words(f"cuts at {cuts}", Digestion.UNSPECIFIC if cuts == "**" else Digestion.SPECIFIC)


def _diann_matching(text: str) -> bool | None:
    """The last word on it counts: with fewer than two runs, DIA-NN accepts the option and then turns it off."""
    if said := _last(r"--reanalyse|MBR enabled|used to reanalyse|Second pass: |MBR turned off", text):
        return not said.endswith("off")
    return False if re.search(r"--f |--dir |files will be processed", text) else None


def _spectronaut_setup(text: str) -> Found:
    if not (version := _first(r"\ASpectronaut (\d[\w.]*)\s*$", text)):
        return None
    digestion = digestion_called(_first(r"Digest Type:[ \t]*(.+)", text))
    return {
        "tool": "Spectronaut",
        "version": version,
        "database": re.findall(r"Original File:\s*(.+)", text),
        "decoys": _first(r"Decoy (?:Generation )?Method:\s*(.+)", text),
        "enzyme": enzyme_in_words(_first(r"Enzymes / Cleavage Rules:[ \t]*(.+)", text), digestion),
        "psm_fdr": _first(r"Precursor Qvalue Cutoff:\s*(\S+)", text),
        "protein_fdr": _first(r"Protein Qvalue Cutoff(?: \(Experiment\))?:\s*(\S+)", text),
    }


def _sage_results(text: str) -> Found:
    try:
        content = json.loads(text)
        database, version = content["database"], content["version"]
        enzyme = _sage_enzyme(database.get("enzyme") or {})
        found = {"database": [database["fasta"]], "decoys": database.get("decoy_tag"), "enzyme": enzyme}
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    return {"tool": "Sage", "version": version, **found}


def _sage_enzyme(enzyme: dict[str, Any]) -> str | None:
    if (cuts := enzyme.get("cleave_at")) is None:
        return None
    before = f", not before {enzyme['restrict']}" if enzyme.get("restrict") else ""
    usual = Digestion.SEMI_SPECIFIC if enzyme.get("semi_enzymatic") else Digestion.SPECIFIC
    return enzyme_in_words(f"cuts at {cuts}{before}", {"": Digestion.UNSPECIFIC, "$": Digestion.OFF}.get(cuts, usual))


SETTINGS_FILES: tuple[Callable[[str], Found], ...] = (
    _maxquant_parameters,
    _maxquant_xml,
    _diann_log,
    fragpipe_workflow,
    _spectronaut_setup,
    _sage_results,
)


def result_head(text: str) -> Found:
    """The search engine, database and enzyme that mzIdentML, pepXML, idXML or mzTab name before their results."""
    if software := re.search(r"^MTD\tsoftware\[1\]\t\[[^,]*,[^,]*,([^,]*),([^\]]*)\]", text, re.MULTILINE):
        return {"tool": software[1], "version": software[2]}
    if element := re.search(r"<(?:\w+:)?AnalysisSoftware\s[\s\S]*?(?:</(?:\w+:)?AnalysisSoftware>|\Z)", text):
        tools = [_first(r"""\bname=["']([^"']*)""", element[0])]
        versions = [_first(r"""\A[^>]*\bversion=["']([^"']*)""", element[0])]
    else:
        tools = [*_attributes(text, "search_summary search_engine", "IdentificationRun search_engine")]
        versions = [
            *_attributes(text, "search_summary search_engine_version", "IdentificationRun search_engine_version")
        ]
    # MSFragger calls itself X! Tandem, for the sake of the programs that read its files.
    if versions and (versions[0] or "").startswith("MSFragger"):
        tools, versions = ["MSFragger"], [(versions[0] or "").removeprefix("MSFragger").strip("- ")]
    found = {
        "tool": next(iter(tools), None),
        "version": next(iter(versions), None),
        "database": _attributes(text, "SearchDatabase location", "search_database local_path", "SearchParameters db"),
        "enzyme": _enzyme_of_result(text),
    }
    return found if any(found.values()) else None


def _attributes(text: str, *places: str) -> list[str]:
    """Every value at these places, each of which is a tag and the name of one of its attributes."""
    patterns = (rf"""<(?:\w+:)?{tag}\s[^<>]*?\b{name}=["']([^"'<>]*)""" for tag, name in map(str.split, places))
    return [html.unescape(one) for pattern in patterns for one in re.findall(pattern, text)]


def _enzyme_of_result(text: str) -> str | None:
    names = re.findall(r"""<(?:\w+:)?EnzymeName>\s*<[^<>]*?\bname=["']([^"']*)""", text)
    names = names or _attributes(text, "sample_enzyme name", "SearchParameters enzyme")
    # pepXML counts the enzyme's ends, mzIdentML has a switch, and idXML a word.
    termini = _attributes(text, "enzymatic_search_constraint min_number_termini")
    termini += ["1" for one in _attributes(text, "Enzyme semiSpecific") if _switch(one)]
    word = _first(r'name="EnzymeTermSpecificity"[^<>]*value="(\w+)', text)
    termini.append({"none": "0", "semi": "1"}.get(word or "", "2"))
    known = dict.fromkeys(name for name in names if name and "unknown" not in name)
    return enzyme_in_words(" and ".join(known), BY_TERMINI.get(min(termini)))
