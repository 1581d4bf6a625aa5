"""A page for each comparison: its volcano plot, its top calls, and what was found in only one group."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.messages import joined, say
from fdrkit.core.words import distinct_labels, numbered, shortened, significant, stated
from fdrkit.differential import Differential
from fdrkit.differential.comparisons import Comparison
from fdrkit.report.contents.section import Figure, Panel, Section, panel, section
from fdrkit.report.first_page.of_test import fold_change
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.protein_names import first_member, listed_names, most_abundant
from fdrkit.report.results import MOST_COMPARISONS_IN_FULL, is_over_all_groups

# With these numbers a comparison fits one page of the PDF.
_MOST_CALLS_LISTED, _MOST_NAMED_IN_LINE = 12, 20
_NAMED_IN_SMALL_PLOT, _SMALL_PLOTS_IN_FIGURE, _MOST_SMALL_PLOTS = 4, 6, 24


@section
def comparisons(given: NotebookParameters, result: Differential) -> Section | None:
    if not result.is_by_comparison:
        return None
    names, is_small = result.data.short_names, len(result.comparisons) > MOST_COMPARISONS_IN_FULL
    if is_small:
        rows = [_in_brief(result, one, names) for one in result.comparisons]
        figures = dict(_small_plots(result))
        return Section({"pages": [], "rows": rows, "figures": list(figures), "nouns": result.data.nouns}, figures)
    pages, figures = [], {}
    for number, one in enumerate(result.comparisons, 1):
        figures[figure := numbered("volcano", number)] = Figure([volcano(result, one)], 1.4, one.question.name)
        top = _top_calls(one)[:_MOST_CALLS_LISTED]
        margin = one.margin[top]
        ids = [*map(first_member if result.data.unit == "protein" else str, result.data.ids[top])]
        calls = {"id": ids, "name": [*map(first_member, result.data.labels.to_numpy()[top])], "change": one.change[top]}
        calls |= {"low": one.change[top] - margin, "high": one.change[top] + margin, "q": one.q[top]}
        pages.append(
            {"name": one.question.name, "finding": joined(_finding(result, one)), "figure": figure}
            | {
                "calls": pd.DataFrame(calls),
                "n_called": one.is_called.sum(),
                "only": list(_only_in(result, one, names)),
            }
        )
    return Section({"pages": pages, "rows": [], "figures": [], "nouns": result.data.nouns}, figures)


def _top_calls(one: Comparison) -> np.ndarray:
    """Their places, by p-value and then by the size of the change."""
    places = np.flatnonzero(one.is_called)
    return places[np.lexsort((-np.abs(one.change[places]), one.p[places]))]


def volcano(result: Differential, one: Comparison, **options: Any) -> Panel:
    table = result.tables["comparisons"]
    return panel("comparison", table[table["comparison"] == one.question.name], result, **options)


def _small_plots(result: Differential) -> Iterator[tuple[str, Figure]]:
    drawn = [one for one in result.comparisons if one.is_possible][:_MOST_SMALL_PLOTS]
    titles = distinct_labels([one.question.name for one in drawn], 36)
    panels = [
        volcano(result, one, n_named=_NAMED_IN_SMALL_PLOT, title=title)
        for one, title in zip(drawn, titles, strict=True)
    ]
    for number, start in enumerate(range(0, len(panels), _SMALL_PLOTS_IN_FIGURE), 1):
        yield numbered("volcano", number), Figure(panels[start : start + _SMALL_PLOTS_IN_FIGURE], 1)


def _finding(result: Differential, one: Comparison) -> Iterator[str]:
    design, n_called = result.design, int(one.is_called.sum())
    first, second = (shortened(design.levels[at % len(design.levels)], 80) for at in one.question[1:])
    values = {"first": first, "second": second, "alpha": stated(one.threshold), **result.data.nouns}
    values |= {"n": f"{n_called:,}", "total": f"{np.count_nonzero(~np.isnan(one.p)):,}"}
    if not one.is_possible:
        yield say("comparisons.impossible", **values)
        return
    if design.term:
        yield say("comparisons.term", term=design.term, **values)
        yield say("summary.test.over_all_groups") if is_over_all_groups(result) else fold_change(result)
    elif not n_called:
        yield say("comparisons.none", **values)
    else:
        up = int((one.is_called & (one.change > 0)).sum())
        key = "comparisons.enriched" if one.is_pull_down else "comparisons.changed"
        yield say(key, up=up, down=n_called - up, **values)
    if not n_called and (margin := one.typical_margin) > 0:
        yield say("comparisons.margin", fold=significant(2**margin, 2), **values)


def _only_in(result: Differential, one: Comparison, names: pd.Series) -> Iterator[dict[str, Any]]:
    for is_only, level in ((one.is_only_first, one.question.first), (one.is_only_second, one.question.second)):
        if is_only.any():
            listed = most_abundant(result, is_only, level, names, _MOST_NAMED_IN_LINE)
            yield {"group": shortened(result.design.levels[level], 80), "n": is_only.sum(), "names": listed}


def _in_brief(result: Differential, one: Comparison, names: pd.Series) -> dict[str, Any]:
    sides = {
        "only_first": (one.is_only_first, one.question.first),
        "only_second": (one.is_only_second, one.question.second),
    }
    return {
        "name": one.question.name,
        "n_tested": np.count_nonzero(~np.isnan(one.p)),
        "top": listed_names(names[_top_calls(one)], _NAMED_IN_SMALL_PLOT),
        **{name: most_abundant(result, *side, names, 2) for name, side in sides.items()},
    }
