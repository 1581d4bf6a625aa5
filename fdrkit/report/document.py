"""The object through which a notebook shows things and saves them."""

import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
from IPython.display import display

from fdrkit.analyses.study import FILTERED, Study
from fdrkit.core import markdown, messages
from fdrkit.core.bundled import ROOT
from fdrkit.core.markdown import Line
from fdrkit.core.words import series
from fdrkit.files.exports import table_file
from fdrkit.report import contents, manifest, order, protein_page, record
from fdrkit.report.brand import brand_of
from fdrkit.report.closing_line import closing_line
from fdrkit.report.earlier.sources import earlier_templates
from fdrkit.report.first_page import INDEX
from fdrkit.report.first_page.faults import refuse_unacceptable
from fdrkit.report.frames import as_cells
from fdrkit.report.holding import holding_folder
from fdrkit.report.namespace import executed_cells
from fdrkit.report.notebook_parameters import BYLINE, NotebookParameters
from fdrkit.report.results import Result
from fdrkit.report.templates import MOST_TABLE_ROWS, Page

# Pictures in the page keep to this width, whatever the resolution of the files, so that the page stays small.
_MOST_PIXELS_SHOWN = 1100
_LOGO_PIXELS_HIGH = 56
_BOX_LEADS = {"Alert": "alert", "Caution": "caution", "No alert": "pass", "Not evaluable": "not_evaluable"}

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


def _show(content: str | bytes, **metadata: Any) -> None:
    is_text = isinstance(content, str)
    display({"text/markdown": f"{content!s}\n"} if is_text else {"image/png": content}, metadata=metadata, raw=True)


@dataclass
class _OwnFigures:
    """What a notebook gave a section to show in place of its own."""

    figure: Any
    caption: str | None

    def take(self, subject: str) -> tuple[Any, str | None]:
        """The figure and the caption for the section's next figure, which is of this list or comparison."""
        if isinstance(self.figure, Mapping):
            figure = self.figure.get(subject)
            return figure, None if figure is None else self.caption
        taken, self.figure, self.caption = (self.figure, self.caption), None, None
        return taken


class Report(NotebookParameters):
    """A notebook's parameters, what it shows, and what it saves.

    Text given to any method is shown literally. The outputs are Markdown and PNG only, which JupyterLab, Quarto and
    the built-in renderer all show alike.

    Parameters
    ----------
    notebook
        The name of the built-in notebook that this one is, or was edited from.
    namespace
        The notebook's `globals()`, from which the parameters are taken by name. A setting that is changed later counts
        from the next computation on, and until then each section says that it is out of date.
    """

    def __init__(self, notebook: str, namespace: Mapping[str, Any]) -> None:
        super().__init__(notebook, namespace)
        self.size = self.settings.figure_width, self.settings.figure_height
        self.facts: dict[str, Any] = dict(record.NO_RESULT)
        """What the manifest will say of the result."""
        self.captions: dict[str, str] = {}
        self.has_evidence = False
        """Whether the last section has a figure or a table, shown or not."""
        self._namespace, self._saved = namespace, set[str]()
        self._result: Result | None = None
        # The slides repeat a section's heading and its first paragraph beside each of its figures.
        self._opening: list[str] = []
        self._openings: dict[str, list[str]] = {}
        self.folder = self.settings.output_dir or (None if self.job else holding_folder())
        """Where the tables and figures are saved, if anywhere."""
        is_apart = self.settings.output_dir and not self.job
        self._way_to_files = f"{_way_to(self.settings.output_dir or '')}/" if is_apart else ""
        for name in ("title", *BYLINE):
            if text := getattr(self.settings, name):
                _show(markdown.division(f"meta is-{name}", markdown.escape(text)))
        # Now, so that a mistake in either is not found only after the analysis.
        refuse_unacceptable(self.settings.accepted_alerts or ())
        messages.overrides(self.project)
        self._brand = brand_of(self.project)
        for output in self._brand.outputs:
            _show(output, **{manifest.BRAND: True, "image/png": {"height": _LOGO_PIXELS_HIGH}})

    def section(
        self,
        name: str,
        result: Result | None = None,
        figure: Any = None,
        words_only: bool = False,
        caption: str | None = None,
        **options: Any,
    ) -> None:
        """Show the template `templates/NAME.md.j2`.

        Parameters
        ----------
        name
            A section of fdrkit's, or any other template of the project.
        result
            What `fdrkit.audit`, `study`, `limrots` or `estimate_peps` returned. By default the last one given.
        figure
            A matplotlib figure, to show in place of the section's first. Where a section has a figure for each list or
            comparison, a mapping from their names to figures replaces those.
        words_only
            Leave out the figures and tables, for a notebook that draws its own.
        caption
            Your own words for the figures that you pass, or else for the section's first.
        **options
            Further variables for the template.
        """
        self._take(result or self._result or self._last_result())
        # A project's template may use the caption as a variable of its own.
        variables = options if caption is None else options | {"caption": caption}
        own = _OwnFigures(figure, caption)
        for one in order.SHOWN_TOGETHER.get(name, [name]):
            self._section(one, own, words_only, variables)

    def _section(self, name: str, own: _OwnFigures, words_only: bool, options: Mapping[str, Any]) -> None:
        if not (section := contents.build(name, self, self._result, **options)):
            return
        page = Page(self.project, self.settings.edition, self._linkable(), self._way_to_files, words_only)
        page.write(name, section.values, section.status)
        self._opening = page.opening if len(page.opening) > 1 else self._opening
        outputs: list[tuple[str | bytes, dict[str, Any]]] = []
        own_captions: dict[str, str] = {}
        for part in page.parts:
            if part.picture:
                outputs += [(part.picture, {}), (markdown.caption("figure", part.text), {})]
            elif not part.figure:
                outputs.append((part.text, {}))
            else:
                usual, text = section.figures.get(part.figure), part.text
                figure, caption = own.take(usual.subject if usual else "")
                if figure is None and usual:
                    figure = self._without_blanks(usual.panels, usual.height)
                if caption is not None:
                    text = own_captions[part.figure] = markdown.line((page.wording["captions.figure"], caption))
                if picture := self._picture(figure, part.figure, markdown.plain(re.sub(r"^\*\*.*?\*\*", "", text))):
                    outputs += [
                        (picture[0], picture[1] | {"name": part.figure}),
                        (markdown.caption("figure", text), {}),
                    ]
        if not self.job:
            kept = {"name": name, "status": section.status, "words_only": words_only, "n_outputs": len(outputs)}
            kept["captions"] = own_captions
            _show("", **{manifest.SECTION: manifest.as_json(kept | {"contents": messages.as_data(section.values)})})
        for content, metadata in outputs:
            _show(content, **metadata)
        if outputs:
            self._warn_if_out_of_date()
        self.has_evidence = page.has_evidence

    def _take(self, result: Result | None) -> None:
        if result is not None and result is not self._result:
            self._result = result
            self.facts |= record.facts_of(self, result)

    def _last_result(self) -> Result | None:
        return next((one for one in reversed([*self._namespace.values()]) if isinstance(one, Result)), None)

    def _linkable(self) -> set[str]:
        """The files that the report's folder will have."""
        if not (self.settings.output_dir and self._result):
            return set()
        files = {f"tables/{name}.csv" for name, table in self._result.tables.items() if len(table)}
        files |= {protein_page.NAME} if record.has_protein_page(self, self._result) else set()
        if isinstance(self._result, Study) and self._result.filtered:
            files |= {f"{FILTERED}/{name}" for name in self._result.filtered.tables}
        files |= {INDEX} if self.job.get("is_in_batch") else set()
        return files | {f"report.{kind}" for kind in self.job.get("formats", ())}

    def _warn_if_out_of_date(self) -> None:
        if names := self.variables.pending():
            advice = f"{series(names)} changed after it was computed. Run the cells above again."
            self.box(("Caution.", f"This section is out of date: {advice}"))

    def heading(self, text: str, level: int = 2) -> None:
        """Begin a section of your own, or with `level` 3 a part of one."""
        self._opening = [text]
        _show(markdown.heading(text, level))
        self._warn_if_out_of_date()

    def text(self, *paragraphs: Line) -> None:
        """Paragraphs. Each is a text, or a pair of a bold lead and a text."""
        lines = [*map(markdown.line, paragraphs)]
        self._opening = [*self._opening, *map(markdown.plain, lines)][:2]
        _show("\n\n".join(lines))

    def bullets(self, items: Sequence[Line], lead: str = "") -> None:
        """A list under the bold line `lead`, unless there are no items. They are as for `text`."""
        if items:
            _show((f"{markdown.line((lead, ''))}\n\n" if lead else "") + markdown.bullets(items))

    def box(self, *paragraphs: Line) -> None:
        """A callout. A lead that begins with Alert, Caution, No alert or Not evaluable gives it that colour."""
        leads = (one[0] for one in paragraphs if not isinstance(one, str))
        status = next((kind for lead in leads for word, kind in _BOX_LEADS.items() if lead.startswith(word)), "")
        _show(markdown.box(map(markdown.line, paragraphs), status))

    def command(self, words: Sequence[str]) -> None:
        """A command to paste into a shell, from the program and its arguments, unquoted."""
        _show(markdown.command(words))

    def show(self, frame: pd.DataFrame, rows: int = 5) -> None:
        """A table's first rows, to look at in the notebook. It has no caption, and every column."""
        shown = frame.head(rows).dropna(axis=1, how="all")
        cells = [
            [f"{cell:.4g}" if isinstance(cell, float) else cell for cell in row]
            for row in shown.itertuples(index=False)
        ]
        if cells:
            _show(markdown.table(list(map(str, shown.columns)), cells))

    def link(self, lead: str, text: str, file: str) -> None:
        """A line with a bold lead that ends in a link to `file`, a path within the report's folder."""
        _show(f"{markdown.line((lead, text))} {markdown.link(self._way_to_files + file)}.")

    @_or_given_whole("_frame")
    def table(self, caption: str, headings: Sequence[str], rows: Sequence[Sequence[object]], source: str = "") -> None:
        """A table of at most six columns, linked to the saved table `source`. `table(frame, caption)` works too."""
        has_file = source and self.settings.output_dir
        link = f" {markdown.link(f'{self._way_to_files}tables/{source}.csv')}" if has_file else ""
        self._tables(caption, [(headings, rows[:MOST_TABLE_ROWS])] if rows else [], len(rows), link)

    def _frame(self, frame: Any, caption: str = "") -> None:
        self._tables(caption, as_cells(pd.DataFrame(frame), MOST_TABLE_ROWS), len(frame))

    def _tables(self, caption: str, parts: Sequence[tuple[Any, Any]], n_rows: int, link: str = "") -> None:
        if n_rows > MOST_TABLE_ROWS:
            caption += f" The first {MOST_TABLE_ROWS} of {n_rows:,} rows are shown."
        if parts:
            above = markdown.caption("table", markdown.line((self._word("captions.table"), caption)) + link)
            _show("\n\n".join([above, *(markdown.table(*part) for part in parts)]))

    @_or_given_whole("_drawn")
    def figure(self, name: str, caption: str, *panels: Callable[[Any], object], height: float = 1) -> None:
        """A figure, saved as `figures/NAME`. `report.figure(figure, caption=..., name=...)` works too.

        Each panel is a function that draws on the axes that it is given. `height` is a multiple of `figure_height`.
        """
        self._drawn(self._panels(panels, height), caption, name)

    def draw(self, *panels: Callable[[Any], object], height: float = 0.85) -> Any:
        """A matplotlib figure in the report's width and words, to change as you like and pass to `section`.

        Parameters
        ----------
        *panels
            Functions that each draw on the axes that they are given.
        height
            Of one row of panels, as a multiple of the parameter `figure_height`.

        Returns
        -------
        The figure. It is None if figures are switched off or a panel stays blank, and a section then draws whatever
        the input allows.
        """
        figure = self._panels(panels, height)
        return None if figure is None or _blank_panels(figure) else figure

    def _panels(self, panels: Sequence[Callable[[Any], object]], height: float) -> Any:
        if not (self.settings.figures and panels):
            return None
        from fdrkit import plots

        with messages.labelling(Page(self.project, self.settings.edition).wording):
            return plots.panels(panels, self.size[0], height * self.size[1])

    def _without_blanks(self, panels: Sequence[Callable[[Any], object]], height: float) -> Any:
        """A section's own figure, drawn again if some of its panels found nothing to show."""
        figure = self._panels(panels, height)
        if figure is not None and (blank := _blank_panels(figure)):
            return self._panels([one for place, one in enumerate(panels) if place not in blank], height)
        return figure

    def _drawn(self, figure: Any, caption: str = "", name: str = "") -> None:
        if picture := self._picture(figure, name, caption):
            _show(picture[0], **picture[1])
            _show(markdown.caption("figure", markdown.line((self._word("captions.figure"), caption))))

    def _picture(self, figure: Any, name: str, caption: str) -> tuple[bytes, dict[str, Any]] | None:
        """Save a figure, and return it as it is to be shown. One with nothing but guide lines in it is left out."""
        if figure is None or not self.settings.figures:
            return None
        from fdrkit.plots.theme import has_data, mark_as_simulated, svg_and_pngs

        figure = getattr(figure, "figure", figure)
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            # Otherwise Jupyter would show a figure of pyplot's a second time.
            pyplot.close(figure)
        if not has_data(figure):
            return None
        if self.is_simulated:
            mark_as_simulated(figure)
        dpi, width = self.settings.figure_dpi, figure.get_figwidth()
        smaller = [_MOST_PIXELS_SHOWN / width] if dpi * width > _MOST_PIXELS_SHOWN else []
        svg, *pngs = svg_and_pngs(figure, dpi, *smaller)
        # A cell that is run again draws the same figure, under the same caption.
        same = (known for known, text in self.captions.items() if caption and text == caption)
        name = re.sub(r"[^\w.-]+", "_", name) or next(same, f"figure_{len(self.captions) + 1}")
        self.save_file(f"figures/{name}.png", pngs[0])
        self.save_file(f"figures/{name}.svg", svg)
        self.captions[name], self._openings[name] = caption, self._opening
        return pngs[-1], {"image/png": {"width": min(round(111 * width), 720)}}

    def _word(self, key: str) -> str:
        return Page(self.project).wording[key]

    def _notes_on_project(self) -> list[str]:
        earlier = messages.in_series(earlier_templates(self.project))
        return [*self._brand.notes, *([messages.say("notes.earlier_templates", files=earlier)] if earlier else [])]

    def save_file(self, name: str, content: bytes) -> None:
        """Put a file into the report's folder, if there is one. `name` is its path there."""
        if self.folder:
            path = Path(self.folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            self._saved.add(name)

    def save(self, tables: Mapping[str, pd.DataFrame]) -> None:
        """Write the tables that have rows, and the record of the result that they are from, if there is a folder.

        A notebook that is run by itself also keeps the record among its outputs, for `fdrkit render`.
        """
        result = record.owner_of(tables, [self._result, *self._namespace.values()]) or self._result
        if result is None and "checks" in tables:
            self.facts |= record.verdict_in(tables)
        self._take(result)
        whole = {
            "analysis": self.notebook,
            "simulated": self.is_simulated,
            **({"example": self.example} if self.is_simulated and self.example != self.notebook else {}),
            "inputs": self.input_files,
            "parameters": manifest.public(self.parameters),
            "seed": self.settings.seed,
            **self.facts,
            "warnings": [*self.choices.notes, *self.facts["warnings"], *self._notes_on_project()],
            "figures": self.captions,
            "findings": self._openings,
            "templates": manifest.templates_of(self.project),
            "versions": manifest.versions(),
            "renderer": None,
        }
        if self.folder:
            for name, table in tables.items():
                if len(table):
                    self.save_file(*table_file(name, table))
            if isinstance(result, Study):
                written = result.write_filtered(Path(self.folder, FILTERED))
                self._saved |= {f"{FILTERED}/{name}" for name in written}
            for name, content in record.files_of(self, result).items() if result else ():
                self.save_file(name, content)
            whole = record.write(Path(self.folder), whole, self._saved)
        where = {"output_dir": self.folder, "way_to_files": self._way_to_files}
        where["project"] = "" if self.project == ROOT else str(self.project)
        # As text, since a notebook's file sorts the keys, and the order of the lists matters.
        kept = {} if self.job else {manifest.IN_NOTEBOOK: manifest.as_json(whole | where | executed_cells())}
        _show(closing_line(whole), **kept)


def _blank_panels(figure: Any) -> list[int]:
    from fdrkit.plots.theme import PANEL, is_blank

    return [place for place, ax in enumerate(ax for ax in figure.axes if ax.get_label() == PANEL) if is_blank(ax)]


def _way_to(folder: str) -> str:
    """From the working folder, which in JupyterLab is the notebook's. On another drive there is no such way."""
    try:
        return Path(os.path.relpath(folder)).as_posix()
    except ValueError:
        return Path(folder).as_posix()
