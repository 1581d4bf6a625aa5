"""Checks a report against its manifest and, given the inputs, against a fresh computation. No notebook is executed."""

import hashlib
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

import fdrkit
from fdrkit.analyses.notebooks import Computed, compute
from fdrkit.core.words import counted
from fdrkit.errors import InputError, listed, quoted
from fdrkit.report import manifest
from fdrkit.verify.comparison import changed_filtered_tables, first_difference
from fdrkit.verify.cross_checks import Folder, contradictions, is_earlier, is_up_to_0_4, recounted_facts
from fdrkit.verify.releases import changed_conclusions, unknown_version

_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini", "__MACOSX", ".ipynb_checkpoints")
# A reader would take these for fdrkit's: anything among its tables or figures, and names like those of its own files.
_PART_OF_A_REPORT = re.compile(
    r"\W*(tables|figures|filtered)\W*/|[^/]*(report|manifest|readme|fdrkit|audit)[^/]*\.(html?|pdf|pptx|xlsx|ipynb|json|md|zip)$"
    r"|\W*(index|proteins)[^/]*\.html?$|pep\.idxml$",
    re.IGNORECASE,
)
_MOST_LISTED = 20
_LIMITS = (
    "This cannot show that the inputs are the search's own, that a figure or the rest of the text matches the tables, "
    "or that the whole report was not made anew. A digest that its authors have published shows the last."
)


@dataclass
class Findings:
    """What differs, and what was checked."""

    differences: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)
    """The tables of an earlier release's report that this version computes differently."""

    @property
    def conclusion(self) -> str:
        if count := len(self.differences):
            return f"Failed: {count} {'differs' if count == 1 else 'differ'}."
        if self.unconfirmed:
            return f"Checked in part: {counted(len(self.unconfirmed), 'table')} could not be confirmed."
        return "Verified."


def verify(report: Path, inputs: Path | None = None) -> Findings:
    """Verify a report folder or its zip file. `inputs` is a folder that holds the input files, at any depth."""
    if inputs and not inputs.is_dir():
        raise InputError(
            f"{quoted(inputs, 200)} is not a folder. --inputs takes the folder that holds the input files."
        )
    findings = Findings()
    try:
        with ExitStack() as stack:
            folder = _open(report, stack)
            record = manifest.parse(written := (folder / manifest.NAME).read_bytes())
            added = list(_added_files(folder, record))
            findings.differences += [*changed_outputs(folder, record), *_impostors(added)]
            findings.differences += [*unknown_version(record), *contradictions(folder, record)]
            findings.remarks.append(
                f"Checked {len(record['outputs'])} files against the manifest, and against each other."
            )
            if others := [name for name in added if not _PART_OF_A_REPORT.match(name)]:
                findings.remarks.append(f"Not covered, since they were added later: {listed(others, _MOST_LISTED)}.")
            if record.get("archive") and isinstance(folder, Path) and (folder / manifest.ARCHIVE).exists():
                findings.differences += _changed_archive(folder, record)
            if inputs:
                _recompute(folder, record, inputs, findings)
            else:
                findings.remarks.append("The tables were not computed again: that needs --inputs FOLDER.")
            findings.remarks += [_LIMITS, f"Digest, to quote in the paper: {manifest.digest(written)}"]
    except (zipfile.BadZipFile, zlib.error) as error:
        findings.differences.append(f"The zip file is damaged: {quoted(error, 100)}.")
    return findings


def _open(report: Path, stack: ExitStack) -> Folder:
    candidates: list[Folder] = [report]
    if report.is_file() and zipfile.is_zipfile(report):
        root = zipfile.Path(stack.enter_context(zipfile.ZipFile(report)))
        candidates = [root, *(entry for entry in root.iterdir() if entry.is_dir())]
    elif report.is_file() and stack.enter_context(report.open("rb")).read(2) == b"PK":
        raise InputError(f"{quoted(report.name)} is a truncated or damaged zip file. Copy or download it again.")
    if folder := next((one for one in candidates if (one / manifest.NAME).is_file()), None):
        return folder
    raise InputError(f"{quoted(report, 200)} has no {manifest.NAME}. Give a report folder, or its zip file.")


def changed_outputs(folder: Folder, record: manifest.Manifest) -> Iterator[str]:
    for name, expected in record["outputs"].items():
        if not manifest.lies_within(name):
            yield f"The manifest names {quoted(name)}, which lies outside the report."
        elif not (folder / name).is_file():
            yield f"{quoted(name)} is missing."
        else:
            with (folder / name).open("rb") as file:
                if hashlib.file_digest(file, "sha256").hexdigest() != expected:
                    yield f"{quoted(name)} has changed since the report was made."


def _added_files(folder: Folder, record: manifest.Manifest, prefix: str = "") -> Iterator[str]:
    own = manifest.own_files(record)
    # A notebook that is run by itself saves its folder before papermill has written the executed copy.
    own_endings = () if prefix or "formats" in record else (".ipynb",)
    paths: list[Folder] = [*folder.iterdir()]
    for path in sorted(paths, key=lambda path: path.name):
        if path.name in _LITTER or path.name.startswith(("._", ".fdrkit-partial")):
            continue
        if path.is_dir() and not (isinstance(path, Path) and path.is_symlink()):
            yield from _added_files(path, record, f"{prefix}{path.name}/")
        elif prefix + path.name not in own and not path.name.endswith(own_endings):
            yield prefix + path.name


def _impostors(added: Iterable[str]) -> Iterator[str]:
    for name in filter(_PART_OF_A_REPORT.match, added):
        yield f"{quoted(name)} is not in the manifest, but could pass for a part of the report. Move or rename it."


def _changed_archive(folder: Path, record: manifest.Manifest) -> list[str]:
    with zipfile.ZipFile(folder / manifest.ARCHIVE) as archive:
        inner = zipfile.Path(archive)
        found = [*changed_outputs(inner, record), *_impostors(_added_files(inner, record))]
        if (
            not (inner / manifest.NAME).is_file()
            or archive.read(manifest.NAME) != (folder / manifest.NAME).read_bytes()
        ):
            found.append("The manifest is not the folder's.")
        return [f"In {manifest.ARCHIVE}: {difference}" for difference in found]


def _recompute(folder: Folder, record: manifest.Manifest, inputs: Path, findings: Findings) -> None:
    with tempfile.TemporaryDirectory(prefix="fdrkit-") as scratch:
        if record.get("simulated"):
            paths = _simulated_again(record, Path(scratch), findings)
        else:
            paths = [
                _locate(entry, inputs, Path(scratch, str(place)), findings)
                for place, entry in enumerate(record["inputs"])
            ]
            if None in paths:
                findings.remarks.append("The tables were not computed again, because the inputs differ.")
                return
            findings.remarks.append(f"Checked the hashes of {len(paths)} input files.")
        if not record.get("analysis"):
            findings.remarks.append(
                "The report has no tables of a notebook of fdrkit's, so none can be computed again."
            )
            return
        if len(manifest.files_of(record["parameters"])) != len(paths):
            findings.differences.append("The manifest's parameters name other files than its inputs.")
            return
        remaining = iter(paths)
        parameters = manifest.map_files(record["parameters"], lambda _: str(next(remaining)))
        try:
            selection: list[str] = next((ids.get("selection", []) for ids in record.get("lists", {}).values()), [])
            fresh = compute(record["analysis"], parameters, selection, is_up_to_0_4(record))
        except InputError as error:
            findings.differences.append(f"The tables cannot be computed again, because the input is refused: {error}")
            return
        findings.differences += changed_filtered_tables(folder, record, fresh, Path(scratch, "filtered"))
    _compare_tables(folder, record, fresh, findings)
    if is_earlier(record):
        findings.differences += changed_conclusions(folder, record, fresh)
    else:
        findings.differences += recounted_facts(record, fresh.lists)


def _simulated_again(record: manifest.Manifest, folder: Path, findings: Findings) -> list[Path | None]:
    """The inputs of a report on simulated data. Their bytes vary with the machine, so no hash is compared."""
    from fdrkit.simulate import example

    is_first = record["versions"]["fdrkit"] == "0.1.0"
    name = record.get("example") or record["analysis"]
    made = example(name, folder, record["parameters"]["scenario"], record["seed"], is_first, is_up_to_0_4(record))
    findings.remarks.append("The data are simulated, so the inputs were simulated again from the seed.")
    simulated = {path.name: path for path in manifest.files_of(made)}
    return [simulated[entry["name"]] for entry in record["inputs"] if entry["name"] in simulated]


def _compare_tables(folder: Folder, record: manifest.Manifest, fresh: Computed, findings: Findings) -> None:
    from fdrkit.files.exports import table_file

    files = dict(table_file(name, table) for name, table in fresh.tables.items() if len(table))
    stored = [name for name in record["outputs"] if name.startswith("tables/") and (folder / name).is_file()]
    differing = {}
    for name in stored:
        if name in files:
            differing[name] = first_difference((folder / name).read_bytes(), files[name], name, record)
        elif PurePosixPath(name).stem in fresh.tables or not record.get("notebook", {}).get("edited", True):
            differing[name] = "it has more rows"
        else:
            findings.remarks.append(f"{quoted(name)} was added by an edited notebook, and cannot be computed again.")
    findings.remarks.append(f"Computed {len(differing)} tables again and compared them.")
    differing = {name: where for name, where in differing.items() if where}
    absent = [name for name in files if name not in record["outputs"]]
    if not is_earlier(record):
        findings.differences += [f"{quoted(name)} should be in the report, and is not." for name in absent]
        findings.differences += [
            f"{quoted(name)} differs from a fresh computation: {where}." for name, where in differing.items()
        ]
        return
    findings.unconfirmed = [PurePosixPath(name).stem for name in differing]
    if differing:
        version = record["versions"]["fdrkit"]
        findings.remarks.append(
            f"Not confirmed: {listed(findings.unconfirmed, len(differing))}. fdrkit {fdrkit.__version__} computes "
            f"these tables differently. Only fdrkit {version}, which the report names, can confirm them."
        )
    if absent:
        tables = [PurePosixPath(name).stem for name in absent]
        findings.remarks.append(f"This version also makes {listed(tables, len(tables))}, which the report lacks.")


def _locate(entry: dict[str, Any], inputs: Path, spare: Path, findings: Findings) -> Path | None:
    """The file with the input's hash, under the name that it had, since a decoy file can be known by name alone."""
    name = PurePosixPath(entry["name"].replace("\\", "/")).name
    files = [path for path in inputs.rglob("*") if path.is_file()]
    named = [path for path in files if path.name == name]
    for path in named or files:
        if path.stat().st_size == entry["bytes"] and manifest.sha256(path) == entry["sha256"]:
            if named:
                return path
            spare.mkdir()
            return Path(shutil.copyfile(path, spare / name))
    problem = "is not the file that was audited: its hash differs" if named else "is not in the inputs folder"
    findings.differences.append(f"The input {quoted(name, 120)} {problem}.")
    return None
