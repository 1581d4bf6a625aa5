"""The commands. Everything heavy is imported inside them, so that --help is instant."""

import shlex
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fdrkit import __version__
from fdrkit.cli.arguments import gathered, named_inputs
from fdrkit.core.words import SIMULATED
from fdrkit.errors import InputError, RunError

FAILED, BAD_INPUT, ALERT = 1, 2, 3
_DEMO_SCENARIOS = {"sound": "sound", "faulty": "low_decoys"}

_to = click.option(
    "--to",
    default="html,pdf",
    show_default=True,
    metavar="FORMATS",
    help="Any of html, pdf, pptx, xlsx and zip, joined by commas; or csv alone for tables without figures.",
)
_tool = click.option("--tool", metavar="NAME", help="The tool that wrote the inputs. By default it is recognised.")
_pairs = click.option(
    "-p", "pairs", nargs=2, multiple=True, metavar="NAME VALUE", help="Set a parameter, as in -p alpha 0.05."
)
_files = click.option(
    "-f", "files", multiple=True, metavar="PARAMS.yml", help="Take parameters from a file; -p overrides it."
)
_renderer = click.option(
    "--renderer",
    type=click.Choice(["auto", "quarto", "builtin"]),
    default="auto",
    help="auto uses Quarto if it is on the PATH, and otherwise the built-in Pandoc and Typst.",
)
_project = click.option(
    "--project",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Use the notebooks, templates, logo and styling of a folder that fdrkit init made.",
)
_NOTEBOOKS = """\b
Notebooks: one for each tool, which is chosen for you, and for --notebook
  differential, entrapment, equal_chance, mixture_pep, pep, proteins,
  pvalues, scope, sites, stability, study, transfers
To list a notebook's parameters: fdrkit audit --notebook NAME --parameters
"""


def _out(default: str) -> Any:
    kind = click.Path(path_type=Path)
    return click.option("--out", type=kind, default=default, show_default=True, metavar="DIR", help="Where to write.")


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="fdrkit")
def cli() -> None:
    """Audit the stated false discovery rate of a proteomics result file.

    Exit status: 0 done; 2 bad input or usage; 3 an alert, with --fail-on-alert; 1 any other failure.
    """


@cli.command(epilog=_NOTEBOOKS)
@click.argument("inputs", nargs=-1, metavar="INPUT...")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Where to write. By default fdrkit-report, and a report of other inputs that is there gets a name of its own.",
)
@_tool
@click.option("--notebook", metavar="NAME_OR_PATH", help="A built-in or edited notebook. By default the tool's.")
@_to
@_pairs
@_files
@_renderer
@_project
@click.option("--parameters", "lists_parameters", is_flag=True, help="List the notebook's parameters, and stop.")
@click.option("--fail-on-alert", is_flag=True, help="Exit with status 3 if there is an alert that was not accepted.")
def audit(
    inputs: Sequence[str],
    out: Path | None,
    tool: str | None,
    notebook: str | None,
    to: str,
    pairs: Sequence[tuple[str, str]],
    files: Sequence[str],
    renderer: str,
    project: Path | None,
    lists_parameters: bool,
    fail_on_alert: bool,
) -> None:
    """Write the audit report of a result file, or of a tool's output folder.

    Files of one tool are combined. To set inputs side by side, name them: before=a.tsv after=b.tsv. With -p samples
    SHEET, the report is that of a whole study, with filtered tables and a test for changes.
    """
    from fdrkit.cli import destination
    from fdrkit.cli.sample_sheet import ask_for_sheet
    from fdrkit.render import job
    from fdrkit.render.folder import earlier_report
    from fdrkit.render.project import find_notebook
    from fdrkit.report import manifest

    if lists_parameters:
        say(find_notebook(notebook or tool or "table", project=str(project or "")).parameters_cell)
        return
    parameters = gathered(files, pairs, inputs=named_inputs(inputs), tool=tool, notebook=notebook)
    if not (parameters.get("inputs") or parameters.get("notebook") or files):
        raise InputError("No input was given. Name a result file, or try fdrkit demo.")
    is_chosen, parameters = bool(parameters.get("notebook")), job.with_default_notebook(parameters)
    if parameters.get("notebook") == "differential" and parameters.get("inputs") and not parameters.get("samples"):
        ask_for_sheet(parameters, out.parent if out else Path())
    folder = out or destination.usual_folder(parameters)
    paths = {flag: str(path.expanduser().absolute()) for flag, path in (("--project", project), ("--out", out)) if path}
    options: dict[str, str | bool] = {"--notebook": str(parameters["notebook"])} if is_chosen else {}
    options |= {
        flag: one
        for flag, one, usual in (("--to", to, job.DEFAULT_FORMATS), ("--renderer", renderer, "auto"))
        if one != usual
    }
    options |= paths | ({"--fail-on-alert": True} if fail_on_alert else {})
    try:
        planned = job.plan(parameters, folder, to, renderer, project)
        record = job.run(replace(planned, moved_to=destination.final_place(folder) if not out else "", options=options))
    except (InputError, RunError, OSError) as error:
        error.add_note(earlier_report(out or destination.USUAL))
        raise
    named = [*manifest.files_of(parameters), *(Path(one) for one in options.values() if isinstance(one, str))]
    _announce(record, folder, takes_usual_place=not out, paths=named)
    sys.exit(ALERT if fail_on_alert and record["verdict"] == "ALERT" and record.get("has_open_alert", True) else 0)


@cli.command()
@click.argument("notebook", type=click.Path(path_type=Path), metavar="NOTEBOOK")
@click.option("--out", type=click.Path(path_type=Path), metavar="DIR", help="Where to write. By default as for audit.")
@_to
@_renderer
@_project
def render(notebook: Path, out: Path | None, to: str, renderer: str, project: Path | None) -> None:
    """Write the report of a notebook that papermill or JupyterLab has executed. No cell is run."""
    from fdrkit.cli import destination
    from fdrkit.render import executed

    source, content, record = executed.opened(notebook, project)
    folder = out or destination.folder_for([(entry["name"], entry["bytes"]) for entry in record["inputs"]])
    _announce(executed.render(source, content, record, folder, to, renderer), folder, takes_usual_place=not out)


def _announce(record: Mapping[str, Any], folder: Path, takes_usual_place: bool, paths: Sequence[Path] = ()) -> None:
    from fdrkit.cli import destination
    from fdrkit.cli.first_page import first_page

    out, moved = destination.take_usual_place(folder) if takes_usual_place else (folder, None)
    if record["simulated"]:
        say(SIMULATED)
    for line in first_page(record, paths):
        say(line)
    for warning in record["warnings"]:
        say(f"Note: {warning}", err=True)
    if moved:
        say(f"Note: The earlier report, of other inputs, is now in {moved}.", err=True)
    pages = [
        name
        for name in (*record["outputs"], record["archive"])
        if name and name.startswith(("report.", "proteins.html")) and name != "report.ipynb"
    ]
    pages.sort(key=lambda name: not name.startswith("report."))
    say(f"Wrote {', '.join(str(out / name) for name in pages or ['tables'])}")


@cli.command("filter")
@click.argument("inputs", nargs=-1, metavar="INPUT...")
@click.option("--out", required=True, metavar="FILE_OR_DIR/", help="The file to write, or a folder for all the tables.")
@click.option(
    "--level",
    type=click.Choice(["psm", "precursor", "peptide", "site", "protein"]),
    help="The level at which to control the FDR. By default that of the rows, and for a folder the highest.",
)
@_tool
@_pairs
@_files
def filter_rows(
    inputs: Sequence[str],
    out: str,
    level: str | None,
    tool: str | None,
    pairs: Sequence[tuple[str, str]],
    files: Sequence[str],
) -> None:
    """Write the target rows that pass the stated FDR at a level.

    A table keeps its own columns and format. XML becomes a table. With a folder for --out, all of the tool's tables
    are cut to the same list.
    """
    from fdrkit.cli.filtered_file import write_filtered

    parameters = gathered(files, pairs, inputs=named_inputs(inputs), tool=tool)
    if not parameters.get("inputs"):
        raise InputError("No input was given. Name a result file.")
    for line in write_filtered(parameters, level, Path(out), out.endswith(("/", "\\"))):
        say(line)


@cli.command()
@click.argument("fasta", nargs=-1, required=True, metavar="FASTA...")
@click.option("--out", type=click.Path(path_type=Path), required=True, metavar="DIR", help="The folder to write.")
@_pairs
@_files
def entrap(fasta: Sequence[str], out: Path, pairs: Sequence[tuple[str, str]], files: Sequence[str]) -> None:
    """Build an entrapment database to search, with what its audit needs.

    The parameters are level, fold, fraction, list_size, foreign, add_decoys, enzyme, missed_cleavages, min_length,
    max_length and seed.
    """
    from fdrkit.analyses.entrap import entrap as build

    database = build(list(fasta), out, **gathered(files, pairs))
    for line in database.summary:
        say(line)
    say(f"Search {database.fasta} as the README beside it says. Then: fdrkit audit RESULT -f {database.parameters}")


@cli.command()
@_out("fdrkit-demo")
@_to
@_renderer
def demo(out: Path, to: str, renderer: str) -> None:
    """Audit two simulated searches, one sound and one faulty, and a simulated study."""
    from fdrkit.render.batch import run_batch
    from fdrkit.render.job import plan

    jobs = {
        name: plan(
            {"notebook": "mokapot", "scenario": scenario, "title": f"FDR audit of a {name} simulated search"},
            out / name,
            to,
            renderer,
        )
        for name, scenario in _DEMO_SCENARIOS.items()
    }
    jobs["study"] = plan({"notebook": "study", "title": "A simulated study"}, out / "study", to, renderer)
    outcomes = run_batch(jobs, out)
    for name, outcome in outcomes.items():
        if "manifest" in outcome:
            say(f"Simulated {name}{' search' * (name in _DEMO_SCENARIOS)}: {outcome['manifest']['summary'][0]}")
    _finish_batch(outcomes, out)


@cli.command()
@click.argument("files", nargs=-1, required=True, metavar="PARAMS.yml...")
@_out("fdrkit-batch")
@click.option(
    "--jobs", type=click.IntRange(1), metavar="N", help="Local jobs at a time. By default one a core, up to 4."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run the jobs on this Dask scheduler instead.")
@_to
@_renderer
@_project
def batch(
    files: Sequence[str],
    out: Path,
    jobs: int | None,
    scheduler: str | None,
    to: str,
    renderer: str,
    project: Path | None,
) -> None:
    """Write many reports and an index of them.

    Each file is one job's parameters, or lists datasets over shared defaults. Unchanged jobs are skipped.
    """
    from fdrkit.render.batch import run_batch
    from fdrkit.render.parameter_files import plan_batch

    _finish_batch(run_batch(plan_batch(files, out, to, renderer, project), out, jobs, scheduler), out)


@cli.command()
@click.argument("report", type=click.Path(path_type=Path), metavar="REPORT_DIR")
@click.option(
    "--inputs",
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="Also check the inputs in this folder, and compute the tables again.",
)
def verify(report: Path, inputs: Path | None) -> None:
    """Check a report folder, or its zip file, against its manifest."""
    from fdrkit.verify import verify as check

    findings = check(report, inputs)
    for line in [*findings.differences, *findings.remarks, findings.conclusion]:
        say(line)
    sys.exit(FAILED if findings.differences else 0)


@cli.command()
@click.argument("folder", type=click.Path(path_type=Path), metavar="DIR")
@click.option("--all-templates", is_flag=True, help="Also write the template of every section. Nothing is overwritten.")
def init(folder: Path, all_templates: bool) -> None:
    """Make a project of your own, with the words, the notebooks and the styling of the reports."""
    from fdrkit.render.project import init as copy_project

    say(
        f"Copied {len(copy_project(folder, all_templates))} files to {folder}. Its templates/README.md says what to "
        f"edit. Then: fdrkit audit INPUT --project {shlex.quote(str(folder))}"
    )


def _finish_batch(outcomes: Mapping[str, Mapping[str, Any]], out: Path) -> None:
    statuses = [outcome["status"] for outcome in outcomes.values()]
    for name, outcome in outcomes.items():
        if outcome["status"] == "failed":
            say(f"{name} failed: {outcome['error']}", err=True)
    counts = ", ".join(f"{statuses.count(status)} {status}" for status in ("done", "skipped", "failed"))
    say(f"{counts}. Open {out / 'index.html'}")
    sys.exit(FAILED if "failed" in statuses else 0)


def say(text: str, err: bool = False) -> None:
    """Print text that may come from a user's file: without control codes, in whatever the terminal can show."""
    encoding = (sys.stderr if err else sys.stdout).encoding or "utf-8"
    plain = "".join(char if char.isprintable() or char == "\n" else " " for char in text)
    click.echo(plain.encode(encoding, "replace").decode(encoding), err=err)
