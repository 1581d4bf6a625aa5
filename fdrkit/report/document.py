"""The object through which a notebook shows things and saves them."""

import shlex
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display

from fdrkit.analyses.notebooks import groups_of, pick
from fdrkit.files.source import existing_file
from fdrkit.parameters import (
    AuditSettings,
    DifferentialSettings,
    EntrapmentOptions,
    MixtureSettings,
    ReadOptions,
    ReportSettings,
    check,
)
from fdrkit.readers.folders import Choices, with_files
from fdrkit.report import manifest, markdown
from fdrkit.report.exports import table_file
from fdrkit.report.markdown import Line

MOST_TABLE_ROWS = 30
# Pictures in the page keep to this width, whatever the resolution of the files, so that the page stays small.
_MOST_PIXELS_SHOWN = 1100


class Report:
    """A notebook's parameters, numbered figures and tables, and saved files.

    Text given to any method is shown literally. The outputs are Markdown and PNG only, which JupyterLab, Quarto and
    the built-in renderer all show alike.

    Parameters
    ----------
    notebook
        The name of the built-in notebook that this one is, or was edited from.
    namespace
        The notebook's `globals()`, from which the parameters are taken by name.
    """

    def __init__(self, notebook: str, namespace: Mapping[str, Any]) -> None:
        self.notebook = notebook
        groups = groups_of(notebook)
        given = pick(namespace, *groups)
        self.settings = check(ReportSettings, pick(given, ReportSettings))
        self.is_simulated = given.get("inputs") is None or (isinstance(given["inputs"], list) and not given["inputs"])
        if self.is_simulated:
            given |= self._simulated_parameters(given)
        self.parameters: dict[str, Any] = {}
        for group in groups:
            self.parameters |= dict(check(group, pick(given, group)))
        self.choices = Choices()
        self.parameters = with_files(self.parameters, self.choices)
        manifest.map_files(self.parameters, existing_file)
        self.inputs, self.tool = self.parameters["inputs"], self.settings.tool
        self.read_options = pick(self.parameters, ReadOptions, EntrapmentOptions)
        self.audit_settings = pick(self.parameters, AuditSettings)
        self.mixture_settings = pick(self.parameters, MixtureSettings)
        self.differential_settings = pick(self.parameters, DifferentialSettings)
        self.facts: dict[str, Any] = {"verdict": None, "summary": [], "lists": {}, "warnings": []}
        self.captions: dict[str, str] = {}
        self._n_tables = 0
        self._saved: set[str] = set()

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
        self._show(markdown.heading(text, level))

    def text(self, *paragraphs: Line) -> None:
        self._show("\n\n".join(map(markdown.line, paragraphs)))

    def bullets(self, items: Sequence[Line], lead: str = "") -> None:
        if items:
            self._show(f"{markdown.line((lead, ''))}\n\n" * bool(lead) + markdown.bullets(items))

    def box(self, *paragraphs: Line) -> None:
        """A callout. A lead that begins with Alert, Caution, No alert or Not evaluable gives it that colour."""
        self._show(markdown.quote(*paragraphs))

    def command(self, words: Sequence[str]) -> None:
        """A command to paste into a shell. It is escaped like any text, since Quarto expands shortcodes in code."""
        self._show(markdown.quote(("Command.", shlex.join(words))))

    def table(self, caption: str, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        """A numbered table. Keep it to five or six columns, which is what a PDF page holds."""
        if not rows:
            return
        self._n_tables += 1
        if len(rows) > MOST_TABLE_ROWS:
            caption += f" The first {MOST_TABLE_ROWS} of {len(rows):,} rows are shown; the tables folder has them all."
        title = markdown.line((f"Table {self._n_tables}.", caption))
        self._show(f"{title}\n\n{markdown.table(headings, rows[:MOST_TABLE_ROWS])}")

    def figure(self, name: str, caption: str, *panels: Callable[[Any], object], height: float = 1) -> None:
        """A numbered figure, saved as `figures/NAME`. Each of `panels` draws on the axes that it is given.

        `height` is a multiple of the parameter `figure_height`.
        """
        if not (self.settings.figures and panels):
            return
        from fdrkit import plots

        width, dpi = self.settings.figure_width, self.settings.figure_dpi
        figure = plots.panels(panels, width, height * self.settings.figure_height)
        shown_dpi = min(dpi, _MOST_PIXELS_SHOWN / width)
        picture = plots.save(figure, "png", shown_dpi)
        if self.settings.output_dir:
            self.save_file(f"figures/{name}.png", picture if shown_dpi == dpi else plots.save(figure, "png", dpi))
            self.save_file(f"figures/{name}.svg", plots.save(figure, "svg", dpi))
        self.captions[name] = caption
        display({"image/png": picture}, metadata={"image/png": {"width": 720}}, raw=True)
        self._show(markdown.line((f"Figure {len(self.captions)}.", caption)))

    def save_file(self, name: str, content: bytes) -> None:
        """Put a file into the report folder, if there is one."""
        if self.settings.output_dir:
            path = Path(self.settings.output_dir, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            self._saved.add(name)

    def save(self, tables: Mapping[str, pd.DataFrame]) -> None:
        """Write the tables that have rows, and the manifest, if there is a report folder."""
        if not self.settings.output_dir:
            return
        for name, table in tables.items():
            if len(table):
                self.save_file(*table_file(name, table))
        record = {
            "analysis": self.notebook,
            "simulated": self.is_simulated,
            "inputs": self.input_files,
            "parameters": manifest.public(self.parameters),
            "seed": self.settings.seed,
            **self.facts,
            "warnings": [*self.choices.notes, *self.facts["warnings"]],
            "figures": self.captions,
            "versions": manifest.versions(),
            "renderer": None,
        }
        manifest.write(Path(self.settings.output_dir), record, sorted(self._saved))

    def _show(self, text: str) -> None:
        display({"text/markdown": text + "\n"}, raw=True)
