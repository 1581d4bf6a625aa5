"""`fdrkit render`: the report of a notebook that has been executed already, by papermill or by hand."""

import hashlib
import json
import shutil
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import nbformat

from fdrkit.core.bundled import ROOT
from fdrkit.core.messages import say
from fdrkit.errors import InputError, quoted
from fdrkit.render import folder, rewriting
from fdrkit.render.job import Job, bare_record, checked_output, publish
from fdrkit.render.project import Notebook, existing_project, find_notebook
from fdrkit.report import manifest

_RUN_IT = "Restart it, run all its cells and save it, or give it to fdrkit audit as --notebook."


def opened(path: Path, project: Path | None = None) -> tuple[Notebook, Any, manifest.Manifest]:
    """The notebook, its content, and the record that its report left in it. One that did not run through is refused."""
    if path.suffix.lower() != ".ipynb":
        raise InputError(
            f"{quoted(path.name)} is not a notebook. Give an .ipynb file, or audit a result with fdrkit audit."
        )
    notebook = find_notebook(
        str(path), needs_parameters=False, project=str(existing_project(project)) if project else ""
    )
    try:
        executed = nbformat.read(notebook.path, as_version=4)
    except (ValueError, nbformat.ValidationError):
        raise InputError(f"{quoted(path.name)} is a damaged notebook. Save it again.") from None
    code = [cell for cell in executed.cells if cell.cell_type == "code" and cell.source.strip()]
    for number, cell in enumerate(code, 1):
        for error in (output for output in cell.outputs if output.output_type == "error"):
            raise InputError(
                f"{quoted(path.name)} stopped in code cell {number}: {quoted(error.evalue, 300)}. Mend that. {_RUN_IT}"
            )
    if not any(cell.outputs for cell in code):
        raise InputError(f"{quoted(path.name)} has no outputs, so it has not been executed. {_RUN_IT}")
    if skipped := [number for number, cell in enumerate(code, 1) if cell.execution_count is None]:
        raise InputError(f"Code cell {skipped[0]} of {quoted(path.name)} has not been run. {_RUN_IT}")
    for number, (above, below) in enumerate(pairwise(code), 1):
        if above.execution_count >= below.execution_count:
            raise InputError(
                f"Code cell {number} of {quoted(path.name)} ran after a cell below it, so the sections may disagree. "
                f"{_RUN_IT}"
            )
    records = [
        record
        for cell in code
        for output in cell.outputs
        if (record := output.get("metadata", {}).get(manifest.IN_NOTEBOOK))
    ]
    record = json.loads(records[-1]) if records else bare_record({})
    as_run = record.pop("executed", [])
    for number, cell in enumerate(code, 1):
        now = hashlib.sha256(cell.source.strip().encode(errors="replace")).hexdigest()
        if 0 < cell.execution_count < len(as_run) and as_run[cell.execution_count] != now:
            what = "The parameters" if "parameters" in cell.metadata.get("tags", ()) else f"Code cell {number}"
            raise InputError(f"{what} of {quoted(path.name)} changed after the last run. {_RUN_IT}")
    return notebook, executed, record


def render(
    notebook: Notebook, executed: Any, record: manifest.Manifest, out: Path, to: str, renderer: str
) -> manifest.Manifest:
    """Write the report folder of what `opened` returned, and return its manifest. No cell is run."""
    out, formats = checked_output(out, to, renderer)
    record, kept = dict(record), list[str]()
    outputs, saved_in = record.pop("outputs", {}), record.pop("output_dir", None)
    source = next(_saved_folders(saved_in, outputs, notebook), None)
    if not source:
        if needing := [name for name in formats if name in ("pptx", "xlsx", "csv")]:
            raise InputError(
                f"The format {needing[0]} needs the notebook's tables and figures. Run it again, and save it."
            )
        why = say("notes.render.files_gone") if outputs else say("notes.render.no_output_dir")
        warning = say("notes.render.pages_alone", why=why)
        record |= {"analysis": None, "figures": {}, "warnings": [*record["warnings"], warning]}
    files = [*(outputs if source else ()), *(f"report.{kind}" for kind in formats)]
    # papermill may have written the executed copy outside the project that it ran in.
    ran_in = Path(record.pop("project", "") or ROOT)
    if notebook.project == ROOT and not notebook.chosen_project and ran_in.is_dir():
        notebook = replace(notebook, chosen_project=ran_in)
    rewriting.rewrite(executed, record, notebook.project, files)
    injected = executed.metadata.get("papermill", {}).get("parameters", {})
    with folder.staged(out, kept) as staging:
        for name in outputs if source else ():
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(Path(source or "", name), staging / name)
        job = Job(dict(injected), str(out), formats, renderer)
        record = publish(job, notebook, executed, record, staging, is_edited=notebook.has_edited_code)
    record["warnings"] += folder.kept_note(kept)
    return record


def _saved_folders(output_dir: str | None, outputs: dict[str, str], notebook: Notebook) -> Iterator[Path]:
    """The places where the notebook's `output_dir` may be, if they hold exactly the files that it saved."""
    if not (output_dir and outputs) or not all(map(manifest.lies_within, outputs)):
        return
    for start in (Path(), notebook.path.parent, notebook.project):
        place = start / Path(output_dir).expanduser()
        if all(
            (place / name).is_file() and manifest.sha256(place / name) == digest for name, digest in outputs.items()
        ):
            yield place
