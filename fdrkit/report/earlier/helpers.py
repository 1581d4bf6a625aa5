"""`words`, `sentence` and pipe tables, as the templates of version 0.4 had them."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import jinja2
from markupsafe import Markup

from fdrkit.core import markdown, words
from fdrkit.core.bundled import TEMPLATE_ENDING
from fdrkit.core.messages import has_message, in_series, own_wording, say
from fdrkit.report import phrases
from fdrkit.report.earlier.sources import source_of
from fdrkit.report.templating import environment

_CELL_BORDER = re.compile(r"(?<!\\)\|")
_TERMS = {
    "levels": "levels.{}.many",
    "level_titles": "levels.{}.title",
    "outcomes": "outcomes.{}",
    "checks": "checks.{}.title",
    "alerts": "checks.{}.alert",
    "references": "references.{}",
}
"""The dictionaries of `words.md.j2`, and the keys that their entries have now."""
_STEPS = {
    "say_unfiltered": "checks.equal_chance.two_readings.remedy",
    "exclude_runs": "checks.subgroups.run_stands_out.remedy",
}
_STEPS_OF_ONE_NAME = (
    *("filter", "use_filtered", "stricter", "too_few_to_filter", "report", "nothing_passes", "no_figure", "p_values"),
    *("decoy_ratio", "equal_chance", "pep_calibration", "entrapment", "subgroups", "mass_error", "decoy_likeness"),
)
_EARLIER_CASES = {"run_stands_out": "subgroup_stands_out"}


class EarlierHelpers:
    """`page` is the `Page` that is being written."""

    def __init__(self, page: Any, project: Path) -> None:
        self.page, self.project = page, project

    @cached_property
    def _edited_words(self) -> Any:
        if not source_of(self.project, "words"):
            return None
        template = environment(self.project).get_template(f"words{TEMPLATE_ENDING}")
        return template.make_module({"sentence": self._sentence})

    def overrides(self) -> dict[str, str]:
        """The terms and next steps of an edited `words.md.j2`, as messages."""
        if not (module := self._edited_words):
            return {}
        found = {
            key.format(one): text for name, key in _TERMS.items() for one, text in getattr(module, name, {}).items()
        }
        keys = {
            kind: f"next.{kind}" if has_message(f"next.{kind}") else f"checks.{kind}.remedy"
            for kind in _STEPS_OF_ONE_NAME
        }
        for kind, key in (keys | _STEPS).items():
            with suppress(AttributeError, jinja2.UndefinedError):
                text = markdown.plain(module.step({"kind": kind, "level": "psm", "name": "", "command": []}))
                found[key] = text.replace(module.levels["psm"], "{level}") if "{level}" in own_wording()[key] else text
        return {
            key: str(text) for key, text in found.items() if has_message(key) and "{" not in text.replace("{level}", "")
        }

    def reworded(self, value: Any) -> Any:
        """A section's values, with each finding in the words of an edited `findings.md.j2`, where that has some."""
        return self._with_findings(value) if source_of(self.project, "findings") else value

    def _with_findings(self, value: Any) -> Any:
        if isinstance(value, list):
            return [*map(self._with_findings, value)]
        if not isinstance(value, dict):
            return value
        if "case" not in value or "sentence" not in value:
            return {name: self._with_findings(one) for name, one in value.items()}
        template = environment(self.project).get_template(f"findings{TEMPLATE_ENDING}")
        text = markdown.plain(template.render(value, case=_EARLIER_CASES.get(value["case"], value["case"])))
        return value | {"sentence": text, "with_remedy": text} if text else value

    def helpers(self) -> dict[str, Any]:
        page, edited = self.page, vars(self._edited_words) if self._edited_words else {}
        macros: dict[str, Callable[..., Any]] = {
            "named": lambda name: f"{words.shortened(name, 40)}: " if name else "",
            "rate": lambda error: page.text(phrases.rate(error)),
            "span": lambda low, high: page.text(phrases.span(low, high)),
            "estimate": lambda rate: words.estimated(rate or 0),
            "source": lambda inputs, simulated: page.text(say("summary.simulated") if simulated else in_series(inputs)),
            "finding": page.finding,
        }
        # These follow what fdrkit says now, since a project's own would not know of its later checks and steps.
        current = {
            **{name: self._terms(key) for name, key in _TERMS.items()},
            "outcome": page.outcome,
            "step": lambda step: step["sentence"],
            "fold_change": lambda contrast: contrast["sentence"],
            "calls": lambda test, table: page.grid(test["contrast"]["table"]),
            "cite": self._references,
        }
        return {"words": SimpleNamespace(**macros | edited | current), "sentence": self._sentence}

    def _terms(self, key: str) -> dict[str, str]:
        pattern = re.compile(re.escape(key).replace(r"\{\}", r"(\w+)"))
        return {found[1]: text for one, text in self.page.wording.items() if (found := pattern.fullmatch(one))}

    def _sentence(self, check: Mapping[str, Any], case: str = "") -> Markup:
        """`case` asks for a phrase for the first page's table."""
        phrase = {"subgroup": "subgroup", "kind_of_peptide": "peptides"}.get(case)
        return self.page.text(check["words"][phrase] if phrase else check.get("with_remedy", check["sentence"]))

    def _references(self, keys: list[str], test: Mapping[str, Any] | None = None) -> Markup:
        cited = dict.fromkeys([*keys, *(test["cited"] if test else ())])
        lines = [f"- {self.page.text(say(f'references.{key}'))}" for key in cited]
        return Markup("\n".join([f"### {self.page.text(say('methods.references'))}", "", *lines]) if lines else "")

    def pipe_table(self, source: str, text: str) -> Markup:
        """A call block that holds a caption and a table in Markdown."""
        lines = [line.strip() for line in str(text).splitlines()]
        cells = [[cell.strip() for cell in _CELL_BORDER.split(line)[1:-1]] for line in lines if line.startswith("|")]
        if len({len(row) for row in cells}) > 1:
            raise ValueError("the rows of this table differ in their number of cells")
        caption = " ".join(line for line in lines if line and not line.startswith("|"))
        return self.page.laid_out(next(iter(cells), []), cells[2:], caption, source)
