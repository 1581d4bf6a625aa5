"""The object through which a notebook shows things and saves them."""

import re
import shlex
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial, wraps
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
from IPython.display import display

from fdrkit.analyses.notebooks import groups_of, pick
from fdrkit.core import markdown
from fdrkit.core.markdown import Line
from fdrkit.core.words import series
from fdrkit.files.source import existing_file
from fdrkit.parameters import (
    AuditSettings,
    DifferentialSettings,
    EntrapmentOptions,
    Group,
    MixtureSettings,
    ReadOptions,
    ReportSettings,
    check,
)
from fdrkit.readers.folders import Choices, with_files
from fdrkit.report import manifest, multiqc
from fdrkit.report.exports import table_file
from fdrkit.report.frames import as_cells
from fdrkit.report.namespace import Variables, refuse_near_misses
from fdrkit.report.numbering import Numbering
from fdrkit.report.paths import located

MOST_TABLE_ROWS = 30
# Pictures in the page keep to this width, whatever the resolution of the files, so that the page stays small.
_MOST_PIXELS_SHOWN = 1100

Method = TypeVar("Method", bound=Callable[..., None])


def _or_given_whole(method_name: str) -> Callable[[Method], Method]:
    """Hand a call whose first argument is a figure or a DataFrame, and so no text, to another method."""

    def decorate(method: Method) -> Any:
        @wraps(method)
        def dispatch(self: "Report", *arguments: Any, **options: Any) -> None:
            is_whole = arguments and not isinstance(arguments[0], str)
            (getattr(type(self), method_name) if is_whole else method)(self, *arguments, **options)

        return dispatch

    return decorate


def _settings(*groups: type[Group]) -> Any:
    """The notebook's settings of these groups as they are now, for passing on with **."""
    return property(lambda self: self._current(*groups), lambda self, given: self._options.update({groups: given}))


class Report:
    """A notebook's parameters, numbered figures and tables, and saved files.

    Text given to any method is shown literally. The outputs are Markdown and PNG only, which JupyterLab, Quarto and
    the built-in renderer all show alike.

    Parameters
    ----------
    notebook
        The name of the built-in notebook that this one is, or was edited from.
    namespace
        The notebook's `globals()`, from which the parameters are taken by name. A setting that is changed later counts
        from the next computation on, and until then each heading says that it is out of date.
    """

    def __init__(self, notebook: str, namespace: Mapping[str, Any]) -> None:
        self.notebook = notebook
        groups = groups_of(notebook)
        refuse_near_misses(namespace, groups)
        self._variables, given = Variables(namespace, groups), pick(namespace, *groups)
        self.settings = check(ReportSettings, pick(given, ReportSettings))
        self.is_simulated = given.get("inputs") is None or (isinstance(given["inputs"], list) and not given["inputs"])
        if self.is_simulated:
            given |= self._simulated_parameters(given)
        self.parameters: dict[str, Any] = {}
        for group in groups:
            self.parameters |= dict(check(group, pick(given, group)))
        job = namespace.get(manifest.JOB_VARIABLE) or {}
        self._is_job = bool(job)
        self._located = partial(located, notebook=notebook, notebook_folder=job.get("notebook_folder"))
        self._take_inputs(self.parameters["inputs"])
        self.tool, self.size = self.settings.tool, (self.settings.figure_width, self.settings.figure_height)
        self.facts: dict[str, Any] = {"verdict": None, "summary": [], "lists": {}, "warnings": []}
        self.captions: dict[str, str] = {}
        self._figures, self._tables = Numbering(), Numbering()
        self._findings: dict[str, list[str]] = {}
        self._section: list[str] = []
        self._options: dict[tuple[type[Group], ...], dict[str, Any]] = {}
        self._saved: set[str] = set()
        self.overview: dict[str, multiqc.Row] = {}
        """The rows for MultiQC, by the name of their input."""
        self.first_runs: dict[str, str] = {}
        self.destination: str | None = job.get("destination") or self.settings.output_dir
        """Where the report's folder will be. `fdrkit audit` fills another one, and moves it there at the end."""
        self.has_pages: bool = bool(self.settings.output_dir) and job.get("has_pages", True)

    def _take_inputs(self, inputs: Any) -> None:
        self.choices = Choices()
        self.parameters = with_files(
            manifest.map_files({**self.parameters, "inputs": inputs}, self._located), self.choices
        )
        manifest.map_files(self.parameters, existing_file)
        vars(self).pop("input_files", None)

    @property
    def inputs(self) -> Any:
        if changed := self._variables.take(ReportSettings):
            self._take_inputs(changed["inputs"])
            self.is_simulated = False
        return self.parameters["inputs"]

    @inputs.setter
    def inputs(self, inputs: Any) -> None:
        self._take_inputs(inputs)

    def _current(self, *groups: type[Group]) -> dict[str, Any]:
        changed = manifest.map_files(self._variables.take(*groups), self._located)
        self.parameters |= changed
        options = self._options.setdefault(groups, pick(self.parameters, *groups))
        options |= changed
        return options

    read_options = _settings(ReadOptions, EntrapmentOptions)
    audit_settings = _settings(AuditSettings)
    mixture_settings = _settings(MixtureSettings)
    differential_settings = _settings(DifferentialSettings)

    def _simulated_parameters(self, given: Mapping[str, Any]) -> dict[str, Any]:
        from fdrkit.simulate import example

        self._scratch = tempfile.TemporaryDirectory()
        simulated = example(self.notebook, self._scratch.name, self.settings.scenario, self.settings.seed)
        chosen = {name for name in ("group", "formula", "levels", "truth_pattern") if given.get(name)}
        return {name: value for name, value in simulated.items() if name not in chosen}

    @cached_property
    def input_files(self) -> list[dict[str, Any]]:
        """Each input's `name`, `bytes` and `sha256`."""
        return manifest.describe_inputs(self.parameters)

    def heading(self, text: str, level: int = 2) -> None:
        """Begin a section, with a caution if a setting has changed since the last computation.

        Parameters
        ----------
        text
            The heading.
        level
            2 for a section, and 3 for a part of one.
        """
        self._section = [text]
        self._show(markdown.heading(text, level))
        if names := self._variables.pending():
            self.box(
                (
                    "Caution.",
                    f"This section is out of date: {series(names)} changed after it was computed. Run the cells "
                    "above again.",
                )
            )

    def text(self, *paragraphs: Line) -> None:
        """Plain paragraphs.

        Parameters
        ----------
        *paragraphs
            Each is a text, or a pair of a bold lead and a text.
        """
        self._note_finding(paragraphs)
        self._show("\n\n".join(map(markdown.line, paragraphs)))

    def bullets(self, items: Sequence[Line], lead: str = "") -> None:
        """A list, unless there are no items.

        Parameters
        ----------
        items
            Each is a text, or a pair of a bold lead and a text.
        lead
            A bold line above them.
        """
        opening = f"{markdown.line((lead, ''))}\n\n" if lead else ""
        if items:
            self._show(opening + markdown.bullets(items))

    def box(self, *paragraphs: Line) -> None:
        """A callout. A lead that begins with Alert, Caution, No alert or Not evaluable gives it that colour.

        Parameters
        ----------
        *paragraphs
            As for `text`.
        """
        self._note_finding(paragraphs)
        self._show(markdown.quote(*paragraphs))

    def _note_finding(self, paragraphs: Sequence[Line]) -> None:
        """A section opens with its finding, which the slides repeat beside its figures."""
        if len(self._section) == 1 and paragraphs:
            self._section.append(paragraphs[0] if isinstance(paragraphs[0], str) else " ".join(paragraphs[0]).strip())

    def command(self, words: Sequence[str]) -> None:
        """A command to paste into a shell.

        Parameters
        ----------
        words
            The program and its arguments, unquoted.
        """
        # Markdown makes one space of two, so empty quotes go between them.
        self._show(markdown.command(re.sub(" (?= )", " ''", shlex.join(words))))

    def show(self, frame: pd.DataFrame, rows: int = 5) -> None:
        """A table's first rows, to look at in the notebook. It has no number, and every column.

        Parameters
        ----------
        frame
            Any DataFrame.
        rows
            How many rows to show.
        """
        shown = frame.head(rows).dropna(axis=1, how="all")
        cells = [
            [f"{cell:.4g}" if isinstance(cell, float) else cell for cell in row]
            for row in shown.itertuples(index=False)
        ]
        if cells:
            self._show(markdown.table(list(map(str, shown.columns)), cells))

    def link(self, lead: str, text: str, file: str) -> None:
        """A line that ends in a link to a file of the report's folder.

        Parameters
        ----------
        lead
            The bold beginning.
        text
            The words before the link.
        file
            Its path within the folder.
        """
        self._show(f"{markdown.line((lead, text))} {markdown.link(file)}.")

    @_or_given_whole("_frame")
    def table(self, caption: str, headings: Sequence[str], rows: Sequence[Sequence[object]], source: str = "") -> None:
        """A numbered table of at most six columns. `report.table(dataframe, caption=...)` works too.

        Parameters
        ----------
        caption
            What it shows.
        headings
            One for each column.
        rows
            The cells. Without rows nothing is shown.
        source
            The saved table that holds the figures, to which the caption then links.
        """
        if len(rows) > MOST_TABLE_ROWS:
            caption += f" The first {MOST_TABLE_ROWS} of {len(rows):,} rows are shown; the tables folder has them all."
        link = f" {markdown.link(f'tables/{source}.csv')}" if source and self.settings.output_dir else ""
        self._numbered_table(caption, [(headings, rows[:MOST_TABLE_ROWS])] if rows else [], link)

    def _frame(self, frame: Any, caption: str = "") -> None:
        if len(frame) > MOST_TABLE_ROWS:
            caption += f" The first {MOST_TABLE_ROWS} of {len(frame):,} rows are shown."
        self._numbered_table(caption, as_cells(pd.DataFrame(frame), MOST_TABLE_ROWS))

    def _numbered_table(
        self, caption: str, parts: Sequence[tuple[Sequence[str], Sequence[Sequence[object]]]], link: str = ""
    ) -> None:
        texts = [markdown.table(*part) for part in parts]
        number = self._tables.number((caption, *texts)) if texts else 0
        for place, text in enumerate(texts):
            self._show(f"{markdown.line((f'Table {number}.', 'Continued.' if place else caption))}{link}\n\n{text}")

    @_or_given_whole("_drawn")
    def figure(self, name: str, caption: str, *panels: Callable[[Any], object], height: float = 1) -> None:
        """A numbered figure, saved as `figures/NAME`. `report.figure(figure, caption=..., name=...)` works too.

        Parameters
        ----------
        name
            The name of its files.
        caption
            What it shows.
        *panels
            Functions that each draw on the axes that they are given.
        height
            A multiple of the parameter `figure_height`.
        """
        if self.settings.figures and panels:
            from fdrkit import plots

            self._drawn(plots.panels(panels, self.size[0], height * self.size[1]), caption, name)

    def _drawn(self, figure: Any, caption: str = "", name: str = "") -> None:
        """A figure with nothing but guide lines in it is left out."""
        if not self.settings.figures:
            return
        from fdrkit.plots.theme import has_data, mark_as_simulated, svg_and_pngs

        figure = getattr(figure, "figure", figure)
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            # Otherwise Jupyter would show a figure of pyplot's a second time.
            pyplot.close(figure)
        if not has_data(figure):
            return
        if self.is_simulated:
            mark_as_simulated(figure)
        dpi, width = self.settings.figure_dpi, figure.get_figwidth()
        smaller = [_MOST_PIXELS_SHOWN / width] if dpi * width > _MOST_PIXELS_SHOWN else []
        svg, *pngs = svg_and_pngs(figure, dpi, *smaller)
        picture = pngs[-1]
        number = self._figures.number(name or caption or picture)
        name = re.sub(r"[^\w.-]+", "_", name) or f"figure_{number}"
        self.save_file(f"figures/{name}.png", pngs[0])
        self.save_file(f"figures/{name}.svg", svg)
        self.captions[name], self._findings[name] = caption, self._section
        display({"image/png": picture}, metadata={"image/png": {"width": min(round(111 * width), 720)}}, raw=True)
        self._show(markdown.line((f"Figure {number}.", caption)))

    def save_file(self, name: str, content: bytes) -> None:
        """Put a file into the report folder, if there is one.

        Parameters
        ----------
        name
            Its path within the folder.
        content
            Its bytes.
        """
        if self.settings.output_dir:
            path = Path(self.settings.output_dir, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            self._saved.add(name)

    def save(self, tables: Mapping[str, pd.DataFrame]) -> None:
        """Write the tables that have rows, and the manifest, if there is a report folder.

        A notebook that is run by itself also keeps the manifest among its outputs, for `fdrkit render`.

        Parameters
        ----------
        tables
            The tables by name.
        """
        record = {
            "analysis": self.notebook,
            "simulated": self.is_simulated,
            "inputs": self.input_files,
            "parameters": manifest.public(self.parameters),
            "seed": self.settings.seed,
            **self.facts,
            "warnings": [*self.choices.notes, *self.facts["warnings"]],
            "figures": self.captions,
            "findings": self._findings,
            "versions": manifest.versions(),
            "renderer": None,
        }
        if self.settings.output_dir:
            record = self._save_folder(Path(self.settings.output_dir), tables, record)
        if not self._is_job:
            # As text, since a notebook's file sorts the keys, and the order of the lists matters.
            kept = manifest.as_json({**record, "output_dir": self.settings.output_dir})
            display({"text/markdown": ""}, metadata={manifest.IN_NOTEBOOK: kept}, raw=True)

    def _save_folder(
        self, folder: Path, tables: Mapping[str, pd.DataFrame], record: manifest.Manifest
    ) -> manifest.Manifest:
        for name, table in tables.items():
            if len(table):
                self.save_file(*table_file(name, table))
        if self.overview:
            rows = {self._row_name(name): row for name, row in self.overview.items()}
            self.save_file(multiqc.NAME, multiqc.custom_content(self.notebook, rows))
        # What an earlier run left here would pass for a part of this report.
        earlier = manifest.read(folder) or {"outputs": {}}
        for name in set(manifest.contents(folder)) & earlier["outputs"].keys() - self._saved:
            if manifest.sha256(folder / name) == earlier["outputs"][name]:
                (folder / name).unlink()
        return manifest.write(folder, record, sorted(self._saved))

    def _row_name(self, input_name: str) -> str:
        """An input's name among those of other reports."""
        inputs = self.parameters["inputs"]
        is_named = isinstance(inputs, Mapping) and input_name in inputs
        files = manifest.files_of({"inputs": {"": inputs[input_name]} if is_named else inputs})
        if self.is_simulated:
            name = self.settings.title or f"{self.notebook} {self.settings.scenario}"
            return f"{name}, simulated"
        name = self.settings.title or multiqc.name_of(files, self.destination, self.first_runs.get(input_name, ""))
        return f"{input_name}: {name}" if input_name else name

    def _show(self, text: str) -> None:
        display({"text/markdown": text + "\n"}, raw=True)
