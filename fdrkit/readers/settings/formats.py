"""What each tool's settings file says. A function gets the text, and gives None for another kind of file."""

import html
import json
import re
from collections.abc import Callable
from typing import Any

Found = dict[str, Any] | None
_TRUE = ("true", "1", "yes")


def _first(pattern: str, text: str) -> str | None:
    found = re.search(pattern, text, re.MULTILINE | re.IGNORECASE)
    return found[1].strip() if found else None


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
        "enzyme": value("Enzyme"),
        "psm_fdr": value("(?:PSM|Peptide) FDR"),
        "protein_fdr": value("Protein FDR"),
        "match_between_runs": _switch(value("Match between runs")),
    }


def _maxquant_xml(text: str) -> Found:
    if "<MaxQuantParams" not in text[:2000] or "</MaxQuantParams>" not in text:
        return None

    def value(name: str) -> str | None:
        return _first(rf"<{name}>([\s\S]*?)</{name}>", text)

    return {
        "tool": "MaxQuant",
        "version": value("maxQuantVersion"),
        "database": [*map(html.unescape, re.findall(r"<(?:string|fastaFilePath)>([^<]+)", value("fastaFiles") or ""))],
        "decoys": value("decoyMode"),
        "enzyme": ", ".join(re.findall(r"<string>([^<]+)", value("enzymes") or "")),
        "psm_fdr": value("peptideFdr"),
        "protein_fdr": value("proteinFdr"),
        "match_between_runs": _switch(value("matchBetweenRuns")),
    }


def _diann_log(text: str) -> Found:
    if not (version := _first(r"^DIA-NN (\d[\w. ]*?)(?: +(?:Academia|Enterprise))? *\(Data-Indep", text[:2000])):
        return None
    # The command line may be only --cfg, and the lines that follow it say what came of that.
    databases = re.findall(r"(?:Loading FASTA|from FASTA|sequence database\(s\):) (.+)", text)
    databases = databases or re.findall(r'--fasta "?(.+?)"?(?= +--|\s*$)', text, re.MULTILINE)
    cuts = _first(r"digest will involve cuts at (.+)", text) or _first(r"--cut (\S+)", text)
    two_passes = r"--reanalyse|MBR enabled|used to reanalyse|Second pass: "
    has_run = re.search(r"--f |--dir |files will be processed", text)
    return {
        "tool": "DIA-NN",
        "version": version,
        "database": [name for line in databases for name in line.split(";")],
        "enzyme": cuts and f"cuts at {cuts}",
        "psm_fdr": _first(r"Output will be filtered at ([\d.e-]+) FDR", text) or _first(r"--qvalue ([\d.e-]+)", text),
        "match_between_runs": bool(re.search(two_passes, text)) or (False if has_run else None),
    }


def _fragpipe_workflow(text: str) -> Found:
    if not re.search(r"^(# FragPipe[ (]|msfragger\.run-msfragger=)", text, re.MULTILINE):
        return None
    values = {name: re.sub(r"\\(.)", r"\1", one.strip()) for name, one in re.findall(r"^([\w.-]+)=(.*)$", text, re.M)}
    limits = values.get("phi-report.filter") if _switch(values.get("phi-report.run-report", "true")) else None
    is_dia = _switch(values.get("diann.run-dia-nn"))
    by_ionquant = _switch(values.get("quantitation.run-label-free-quant")) and _switch(
        values.get("ionquant.run-ionquant", "true")
    )
    transfers = _switch(values.get("ionquant.mbr")) if by_ionquant else by_ionquant
    return {
        "tool": "FragPipe",
        "version": _first(r"^# FragPipe (?:\(|version )([\w.-]+)", text),
        "database": [values.get("database.db-path", "")],
        "decoys": values.get("database.decoy-tag"),
        "enzyme": values.get("msfragger.search_enzyme_name_1") or values.get("msfragger.search_enzyme_name"),
        # Philosopher holds each level to 1% unless it is told otherwise.
        "psm_fdr": limits and (_first(r"--psm ([\d.]+)", limits) or 0.01),
        "protein_fdr": limits and (_first(r"--prot ([\d.]+)", limits) or 0.01),
        "match_between_runs": _switch(values.get("diann.mbr")) if is_dia else transfers,
    }


def _spectronaut_setup(text: str) -> Found:
    if not (version := _first(r"\ASpectronaut (\d[\w.]*)\s*$", text)):
        return None
    return {
        "tool": "Spectronaut",
        "version": version,
        "database": re.findall(r"Original File:\s*(.+)", text),
        "decoys": _first(r"Decoy (?:Generation )?Method:\s*(.+)", text),
        "enzyme": _first(r"Enzymes / Cleavage Rules:\s*(.+)", text),
        "psm_fdr": _first(r"Precursor Qvalue Cutoff:\s*(\S+)", text),
        "protein_fdr": _first(r"Protein Qvalue Cutoff(?: \(Experiment\))?:\s*(\S+)", text),
    }


def _sage_results(text: str) -> Found:
    try:
        content = json.loads(text)
        database, version = content["database"], content["version"]
        enzyme = database.get("enzyme") or {}
        cuts = enzyme.get("cleave_at") and f"cuts at {enzyme['cleave_at']}"
        before = f", not before {enzyme['restrict']}" if enzyme.get("restrict") else ""
        found = {"database": [database["fasta"]], "decoys": database.get("decoy_tag"), "enzyme": cuts and cuts + before}
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    return {"tool": "Sage", "version": version, **found}


SETTINGS_FILES: tuple[Callable[[str], Found], ...] = (
    _maxquant_parameters,
    _maxquant_xml,
    _diann_log,
    _fragpipe_workflow,
    _spectronaut_setup,
    _sage_results,
)


def result_head(text: str) -> Found:
    """The search engine, database and enzyme that mzIdentML, pepXML, idXML or mzTab name before their results."""

    def attribute(*places: str) -> list[str]:
        patterns = (rf"""<(?:\w+:)?{tag}\s[^<>]*?\b{name}=["']([^"'<>]*)""" for tag, name in map(str.split, places))
        return [html.unescape(one) for pattern in patterns for one in re.findall(pattern, text)]

    if software := re.search(r"^MTD\tsoftware\[1\]\t\[[^,]*,[^,]*,([^,]*),([^\]]*)\]", text, re.MULTILINE):
        return {"tool": software[1], "version": software[2]}
    if element := re.search(r"<(?:\w+:)?AnalysisSoftware\s[\s\S]*?(?:</(?:\w+:)?AnalysisSoftware>|\Z)", text):
        tools = [_first(r"""\bname=["']([^"']*)""", element[0])]
        versions = [_first(r"""\A[^>]*\bversion=["']([^"']*)""", element[0])]
    else:
        tools = [*attribute("search_summary search_engine", "IdentificationRun search_engine")]
        versions = [*attribute("search_summary search_engine_version", "IdentificationRun search_engine_version")]
    # MSFragger calls itself X! Tandem, for the sake of the programs that read its files.
    if versions and (versions[0] or "").startswith("MSFragger"):
        tools, versions = ["MSFragger"], [(versions[0] or "").removeprefix("MSFragger").strip("- ")]
    enzyme = _first(r"""<(?:\w+:)?EnzymeName>\s*<[^<>]*?\bname=["']([^"']*)""", text)
    named = attribute("sample_enzyme name", "SearchParameters enzyme")
    found = {
        "tool": next(iter(tools), None),
        "version": next(iter(versions), None),
        "database": attribute("SearchDatabase location", "search_database local_path", "SearchParameters db"),
        "enzyme": enzyme or next((one for one in named if "unknown" not in one), None),
    }
    return found if any(found.values()) else None
