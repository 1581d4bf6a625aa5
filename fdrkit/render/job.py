"""One report: check everything that can be checked first, then execute, render and publish."""

import hashlib
import json
import re
import shutil
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module, util
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fdrkit
from fdrkit.core.messages import say
from fdrkit.core.progress import Progress
from fdrkit.errors import InputError, RunError, quoted, suggestion
from fdrkit.files.source import existing_file, is_folder
from fdrkit.parameters import ALL_GROUPS, EntrapmentOptions, ReadOptions, check, split
from fdrkit.parameters.notebooks import analysis_of, groups_of, pick
from fdrkit.render import folder
from fdrkit.render.project import Notebook, built_in_notebooks, existing_project, find_notebook, style_files
from fdrkit.report import manifest

if TYPE_CHECKING:
    from fdrkit.render.kernel import Kernel

FORMATS = ("html", "pdf", "pptx", "xlsx", "zip", "csv")
RENDERERS = ("auto", "quarto", "builtin")
DEFAULT_FORMATS = "html,pdf"
_OFFICE_MODULES = {"pptx": "pptx", "xlsx": "xlsxwriter"}
_ANY_TOOL = "table"
_SECTION_CALL = re.compile(r'\.section\(\\"(\w+)')


@dataclass(frozen=True)
class Job:
    """Checked parameters and where their report goes. Plain values only, so that it can cross to another process."""

    parameters: dict[str, Any]
    out: str
    formats: list[str]
    renderer: str
    moved_to: str = ""
    """Where the folder goes once it is finished, if it does not stay in `out`."""
    project: str = ""
    """The folder whose notebooks, templates and styling come before fdrkit's."""
    is_in_batch: bool = False
    options: dict[str, str | bool] = field(default_factory=dict)
    """The options of `fdrkit audit` that were given, by their flags, for a command that the report advises."""


def with_default_notebook(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """A sample sheet asks for a study."""
    is_study = parameters.get("samples") and not parameters.get("notebook")
    return {**parameters, "notebook": "study"} if is_study else dict(parameters)


def plan(
    parameters: Mapping[str, Any],
    out: Path,
    to: str | list[str] = DEFAULT_FORMATS,
    renderer: str = "auto",
    project: Path | None = None,
) -> Job:
    """Check parameters, files, formats and the destination, without opening any input."""
    own_project, parameters = str(existing_project(project)) if project else "", with_default_notebook(parameters)
    notebook = find_notebook(str(parameters.get("notebook") or _ANY_TOOL), project=own_project)
    groups = groups_of(notebook.analysis) if notebook.analysis else ALL_GROUPS
    known = pick(parameters, *groups)
    own = {name: value for name, value in parameters.items() if name in notebook.declared and name not in known}
    for name in pick(parameters, *ALL_GROUPS).keys() - known.keys() - own.keys():
        home = next(
            other
            for other in ("mixture_pep", "differential", "stability", "study")
            if pick({name: None}, *groups_of(other))
        )
        where = "the tool and diagnostic notebooks" if home == "stability" else f"--notebook {home}"
        raise InputError(f"The parameter {name} has no effect in this notebook. It belongs to {where}.")
    by_group = split({name: value for name, value in parameters.items() if name not in own}, *groups)
    checked = {
        name: getattr(check(group, given), name)
        for group, given in zip(groups, by_group, strict=True)
        for name in given
    }
    if checked.pop("output_dir", None):
        raise InputError("The parameter output_dir is for running a notebook by itself. Here, use --out.")
    if checked.get("tool"):
        from fdrkit.readers.registry import tool_named

        tool_named(checked["tool"])
    for settings in checked["inputs"].values() if isinstance(checked.get("inputs"), Mapping) else ():
        if isinstance(settings, Mapping):
            split(
                {name: settings[name] for name in settings.keys() - {"inputs", "tool"}}, ReadOptions, EntrapmentOptions
            )
    manifest.map_files({**checked, "inputs": None}, existing_file)
    checked = manifest.map_files(checked, _absolute)
    if "scenario" in checked:
        from fdrkit.simulate.scenarios import scenario_of

        scenario_of(checked["scenario"])
    out, formats = checked_output(out, to, renderer)
    return Job(
        json.loads(json.dumps({**checked, **own}, default=str)), str(out), formats, renderer, project=own_project
    )


def checked_output(out: Path, to: str | list[str], renderer: str) -> tuple[Path, list[str]]:
    """The report's folder as an absolute path, and its formats. What cannot be written is refused."""
    if renderer not in RENDERERS:
        raise InputError(f"Unknown renderer {quoted(renderer)}. Choose {', '.join(RENDERERS)}.")
    if renderer == "quarto" and not shutil.which("quarto"):
        raise InputError("quarto is not on the PATH. Install it, or use --renderer builtin.")
    folder.check_destination(out := out.expanduser().absolute())
    return out, _formats(to)


def _absolute(path: str) -> str:
    return str(Path(path).expanduser().resolve() if is_folder(path) else existing_file(path).absolute())


def _formats(to: str | list[str]) -> list[str]:
    asked = [str(name).strip().lower() for name in (to if isinstance(to, list) else str(to).split(","))]
    for name in asked:
        if name not in FORMATS:
            raise InputError(
                f"Unknown format {quoted(name)}.{suggestion(name, FORMATS)} Choose from {', '.join(FORMATS)}."
            )
        if name in _OFFICE_MODULES and not util.find_spec(_OFFICE_MODULES[name]):
            raise InputError(f"The format {name} needs the extra office: pip install '.[office]' in fdrkit's folder.")
    if set(asked) == {"zip"}:
        asked += DEFAULT_FORMATS.split(",")
    return [name for name in FORMATS if name in asked]


def notebook_for(job: Job) -> Notebook:
    """The chosen notebook, or else the one that suits the inputs. Unrecognised inputs are refused here."""
    from fdrkit.readers.folders import with_files
    from fdrkit.readers.registry import recognise, tool_named

    parameters, named = job.parameters, partial(find_notebook, project=job.project)
    chosen = named(parameters["notebook"]) if parameters.get("notebook") else None
    if not parameters.get("inputs"):
        tool = tool_named(parameters.get("tool") or _ANY_TOOL)
        return chosen or named(tool.notebook or tool.name)
    if chosen and analysis_of(chosen.analysis or "") in ("", "differential", "study"):
        return chosen
    first, *others = recognise(with_files(parameters)["inputs"], parameters.get("tool"), pick(parameters, ReadOptions))
    if chosen:
        return chosen
    if any(other.tool != first.tool for other in others):
        return named("scope")
    keys = first.sources[0].keys
    has_p = parameters.get("p_col") or keys & {"p", "pvalue"}
    if first.tool.name == _ANY_TOOL and has_p and not keys & {"q", "qvalue", "isdecoy"} and not parameters.get("q_col"):
        return named("pvalues")
    return named(first.tool.notebook or first.tool.name)


def input_files(job: Job) -> list[dict[str, Any]]:
    from fdrkit.readers.folders import with_files

    return manifest.describe_inputs(with_files(job.parameters, analysis=notebook_for(job).analysis))


def fingerprint(job: Job, notebook: Notebook, inputs: list[dict[str, Any]]) -> str:
    """A hash of everything that decides a report's content."""
    from fdrkit.report.brand import brand_files

    facts: list[Any] = [inputs, manifest.public(job.parameters), job.formats, job.renderer, job.is_in_batch]
    styling = [*style_files(notebook.project).values(), *brand_files(notebook.project)]
    facts += map(manifest.sha256, [notebook.path, *(styling if {"html", "pdf"} & set(job.formats) else [])])
    facts.append(manifest.templates_of(notebook.project))
    return hashlib.sha256(json.dumps([*facts, fdrkit.__version__], sort_keys=True).encode()).hexdigest()


def run(job: Job) -> manifest.Manifest:
    """Make the report, and return its manifest."""
    from fdrkit.render.kernel import Kernel

    wants_figures = bool({"html", "pdf", "pptx"} & set(job.formats))
    # Recognising the inputs loads pandas. That and the renderers' imports are free while the kernel boots.
    is_built_in = (job.parameters.get("notebook") or _ANY_TOOL) in built_in_notebooks() and not job.project
    with Kernel(wants_figures and job.parameters.get("figures", True), is_built_in) as kernel:
        notebook = notebook_for(job)
        for module in ("printable", "renderers") if wants_figures else ():
            import_module(f"fdrkit.render.{module}")
        return _report(job, notebook, kernel, wants_figures)


def _report(job: Job, notebook: Notebook, kernel: "Kernel", wants_figures: bool) -> manifest.Manifest:
    from fdrkit.report.templating import compile_into

    source = notebook.path.read_text(encoding="utf-8")
    compile_into(kernel.scratch, notebook.project, _SECTION_CALL.findall(source))
    steps = source.count('"cell_type": "code"') + 3
    kept: list[str] = []
    with Progress("Starting Python", steps) as progress, folder.staged(Path(job.out), kept) as staging:
        injected = {**job.parameters, "output_dir": str(staging), **({} if wants_figures else {"figures": False})}
        injected[manifest.JOB_VARIABLE] = {
            "destination": job.moved_to or job.out,
            "formats": job.formats,
            "notebook_folder": str(notebook.path.parent),
            "project": str(notebook.project),
            "is_in_batch": job.is_in_batch,
            "options": job.options,
            "own_parameters": {name: one for name, one in job.parameters.items() if not pick({name: one}, *ALL_GROUPS)},
        }
        executed = kernel.execute(notebook.path, injected, progress)
        record = manifest.read(staging) or bare_record(job.parameters)
        record["job"] = fingerprint(job, notebook, [] if record["simulated"] else record["inputs"])
        progress.advance(label="Rendering")
        record = publish(job, notebook, executed, record, staging, notebook.is_edited)
    record["warnings"] += folder.kept_note(kept)
    return record


def publish(
    job: Job, notebook: Notebook, executed: Any, record: manifest.Manifest, staging: Path, is_edited: bool
) -> manifest.Manifest:
    """Add the documents, the README and the manifest to the files that an executed notebook saved in `staging`."""
    from fdrkit.report.glossary import readme

    own = {name: value for name, value in job.parameters.items() if name not in record["parameters"]}
    record = {**record, "parameters": record["parameters"] | manifest.public(own)}
    if is_edited:
        record = manifest.without_any_path(record)
    record["notebook"] = {"name": notebook.path.name, "sha256": manifest.sha256(notebook.path), "edited": is_edited}
    record["formats"], record["archive"] = job.formats, manifest.ARCHIVE if "zip" in job.formats else None
    _write_documents(job, notebook, executed, record, staging)
    files = sorted({*manifest.contents(staging), manifest.NAME})
    (staging / "README.md").write_text(readme(record, files), encoding="utf-8", newline="\n")
    manifest.write(staging, record)
    if "zip" in job.formats:
        names = list(manifest.contents(staging))
        with zipfile.ZipFile(staging / manifest.ARCHIVE, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in names:
                archive.write(staging / name, name)
    return manifest.parse((staging / manifest.NAME).read_bytes())


def bare_record(parameters: Mapping[str, Any]) -> manifest.Manifest:
    """The manifest of a notebook that does not save one."""
    from fdrkit.readers.folders import with_files

    inputs = manifest.describe_inputs(with_files(parameters))
    empty: dict[str, Any] = {
        "verdict": None,
        "summary": [],
        "lists": {},
        "warnings": [],
        "figures": {},
        "renderer": None,
    }
    facts: dict[str, Any] = {
        "analysis": None,
        "simulated": False,
        "inputs": inputs,
        "parameters": {},
        "seed": parameters.get("seed"),
    }
    return {**facts, **empty, "versions": manifest.versions()}


def _write_documents(job: Job, notebook: Notebook, executed: Any, record: manifest.Manifest, staging: Path) -> None:
    import nbformat

    from fdrkit.render import printable, renderers, slides, workbook

    title = record["parameters"].get("title")
    if set(job.formats) - {"csv", "zip"}:
        published = printable.publishable(
            executed, manifest.public(job.parameters), notebook.path if record["notebook"]["edited"] else None
        )
        nbformat.write(published, staging / "report.ipynb")
    if pages := [name for name in ("html", "pdf") if name in job.formats]:
        document = printable.printable(published, title)
        name = "quarto" if job.renderer != "builtin" and shutil.which("quarto") else "builtin"
        try:
            version = renderers.render(document, pages, name, notebook.project, staging)
        except RunError:
            if (name, job.renderer) != ("quarto", "auto"):
                raise
            record["warnings"].append(say("notes.quarto_failed"))
            version = renderers.render(document, pages, name := "builtin", notebook.project, staging)
        record["renderer"], record["versions"]["renderer"] = name, version
        if "pdf" in pages and (missing := renderers.undrawable(document)):
            record["warnings"].append(say("notes.no_font", characters=quoted(missing, 10)))
    if "pptx" in job.formats:
        slides.write_slides(staging, record, title or printable.front_matter(executed)["title"])
    if "xlsx" in job.formats:
        workbook.write_workbook(staging, record)
