"""The first page of a test for changes: what was called, and whether the design lets one trust it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fdrkit.core.messages import NO_VALUE, joined, number_of, say
from fdrkit.core.words import amount, distinct_labels, shortened, significant, stated
from fdrkit.diagnostics.checks.finding import FAULTS, Status
from fdrkit.differential import Differential
from fdrkit.differential.checks.limma_agreement import Calls
from fdrkit.report.first_page import faults, uncovered
from fdrkit.report.first_page.parts import FirstPage, Link, Severity, Step, Table, distinct
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.protein_names import most_abundant
from fdrkit.report.results import MOST_COMPARISONS_IN_FULL, Found, design_findings, is_over_all_groups

SMALL_FOLD = 1.5
"""Real but unwanted differences, which no test can tell from biology, are mostly below this."""
# So many rows fit the page beside its other parts.
_MOST_COMPARISONS_LISTED = 12
_LONGEST_NAME = 90
# What only a bait pulls down is often the strongest finding, so the first page names some of it.
_MOST_BAITS_IN_WORDS, _NAMED_FOR_BAIT = 3, 4


def differential_page(
    given: NotebookParameters, test: Differential, transfers: pd.DataFrame | None = None
) -> FirstPage:
    """`transfers` is a study's table of that name, which has more levels than the test's own."""
    found = design_findings(test)
    to_mend = faults.open_faults(given, found)
    alert = next((one for one in to_mend if one.finding.status is Status.ALERT), None)
    worst = next((one for one in (*to_mend, *found) if one.finding.status in FAULTS), None)
    result, explained = outcome(test), list(_explanations(test))
    in_box = [faults.meaning(worst)] if worst else explained[:2]
    remarks = [joined([result, "."], "")] if alert else []
    remarks += explained if worst else explained[2:]
    remarks += uncovered.transferred(test.tables["transfers"] if transfers is None else transfers, test.data.unit)
    remarks += uncovered.transfers_in_test(test)
    if test.data.unit == "site":
        remarks.append(say("summary.sites.not_adjusted"))
    byline = [test.data.tool, number_of(len(test.data.sheet), "sample")]
    has_volcano = not (test.is_by_comparison or is_over_all_groups(test))
    results = "tables/comparisons.csv" if test.is_by_comparison else "tables/differential.csv"
    return FirstPage(
        Severity.ALERT if alert else Severity.CAUTION if worst else Severity.PASS,
        alert_headline(alert) if alert else result,
        [joined(in_box)] if in_box else [],
        [faults.source(given), *byline, say("summary.stated_fdr", alpha=stated(test.settings.q_threshold))],
        _comparisons(test) if test.is_by_comparison else _methods(test),
        faults.with_passes_as_one(faults.design_rows(given, found)),
        distinct(faults.remedy(given, one) for one in to_mend) or [_last_step(test)],
        [Link(say("links.look_up"), "proteins.html"), Link(say("links.results"), results)],
        remarks=remarks,
        figure="volcano" if has_volcano else "",
        caption=say("summary.test.volcano", **test.data.nouns),
        accepted=faults.accepted_among(given, found),
        has_open_alert=bool(alert),
    )


def alert_headline(alert: Found) -> str:
    return alert.finding.part("headline") or say("summary.test.check_design")


def is_called_anywhere(test: Differential) -> np.ndarray:
    """By the comparisons where they are the result, and else by the one test."""
    if test.is_by_comparison:
        return np.any([one.is_called for one in test.comparisons], axis=0)
    return test.is_called.to_numpy()


def n_tested(test: Differential) -> int:
    if test.is_by_comparison:
        return int(np.any([~np.isnan(one.p) for one in test.comparisons], axis=0).sum())
    return int(test.tables["differential"]["pvalue"].notna().sum())


def outcome(test: Differential) -> str:
    """The result in a line. Each comparison has its own FDR, so none is claimed for several together."""
    n_called, n_comparisons = int(is_called_anywhere(test).sum()), len(test.comparisons)
    if test.is_by_comparison and n_comparisons > 1:
        key = "summary.test.enriched_in_some" if test.settings.pull_down else "summary.test.changed_in_some"
    elif test.design.term:
        key = "summary.test.changed_with"
    elif test.settings.pull_down:
        key = "summary.test.enriched"
    else:
        key = (
            "summary.test.among_groups"
            if not test.is_by_comparison and is_over_all_groups(test)
            else "summary.test.changed"
        )
    counts = {"n": n_called, "total": n_tested(test), "comparisons": n_comparisons, "groups": len(test.design.levels)}
    term, alpha = shortened(test.design.term, 60), stated(test.settings.q_threshold)
    return say(key, term=term, alpha=alpha, **counts, **test.data.nouns)


def fold_change(test: Differential) -> str:
    """What the fold changes of the table `differential` are. Nothing where its test is over several groups."""
    design = test.design
    if is_over_all_groups(test):
        return ""
    if design.term:
        return say("summary.test.fold_change", effect=design.effect)
    first, second = (shortened(name, 60) for name in design.levels[:2])
    effect = say("effect.difference", column=shortened(design.group, 40), first=first, second=second)
    return say("summary.test.fold_change", effect=effect)


def _explanations(test: Differential) -> Iterator[str]:
    if test.is_by_comparison:
        yield from _choice_of_comparisons(test)
        return
    yield fold_change(test) or say("summary.test.over_all_groups")
    table = test.tables["differential"]
    if "n_peptides" in table and (n := (table["n_peptides"][test.is_called] <= 1).sum()):
        yield say("summary.test.one_peptide", n=n)
    if "TREAT" in (test.method, test.second_method):
        yield say("summary.test.treat", change=significant(test.settings.min_change))
    agreement = test.findings["limma_agreement"]
    if isinstance(calls := agreement.evidence, Calls) and calls.differ_notably and agreement.status is Status.PASS:
        yield say("summary.test.cautious", method=calls.cautious)


def _choice_of_comparisons(test: Differential) -> Iterator[str]:
    if test.design.term and not is_over_all_groups(test):
        yield fold_change(test)
    if test.questions and len(test.comparisons) > 1:
        control, alpha = shortened(test.questions.control, 60), stated(test.settings.q_threshold)
        is_assumed = test.questions.basis == "first_group"
        yield say("summary.test.assumed_control" if is_assumed else "summary.test.each", control=control, alpha=alpha)
    if test.settings.pull_down and len(test.comparisons) <= _MOST_BAITS_IN_WORDS:
        for one in (one for one in test.comparisons if one.is_only_first.any()):
            names = most_abundant(test, one.is_only_first, one.question.first, test.data.short_names, _NAMED_FOR_BAIT)
            yield say("summary.test.only_with", bait=shortened(test.design.levels[one.question.first], 40), names=names)
    if n := sum(not one.is_possible for one in test.comparisons):
        yield say("summary.test.impossible", comparisons=number_of(n, "comparison"))
    if len(test.comparisons) > _MOST_COMPARISONS_LISTED:
        yield say("summary.test.first_comparisons", n=_MOST_COMPARISONS_LISTED)


def _comparisons(test: Differential) -> Table:
    """Many comparisons with one control are called by their first group alone, which keeps the page short."""
    is_many, levels, rows = len(test.comparisons) > MOST_COMPARISONS_IN_FULL, test.design.levels, []
    seconds = {one.question.second for one in test.comparisons}
    control = levels[min(seconds)] if is_many and len(seconds) == 1 else ""
    counts = test.tables["comparison_summary"][:_MOST_COMPARISONS_LISTED]
    for one, row in zip(test.comparisons, counts.itertuples(), strict=False):
        columns = {say("columns.tested"): None if is_many else row.n_tested}
        if test.settings.pull_down:
            columns |= {say("columns.enriched"): row.n_up, say("columns.only_with_bait"): row.n_only_first}
        elif test.design.term and is_over_all_groups(test):
            columns |= {say("columns.called"): one.is_called.sum()}
        else:
            up, down, only_first, only_second = _sides(test, bool(control))
            columns |= {up: row.n_up, down: row.n_down}
            if counts["n_only_first"].any() or counts["n_only_second"].any():
                columns |= {only_first: row.n_only_first, only_second: row.n_only_second}
        heading = say("columns.against", control=shortened(control, 40)) if control else say("columns.comparison")
        name = shortened(levels[one.question.first] if control else one.question.name, _LONGEST_NAME)
        cells = {title: amount(n) if n is not None and one.is_possible else NO_VALUE for title, n in columns.items()}
        rows.append({heading: name, **cells})
    return Table.of(rows)


def _sides(test: Differential, is_against_control: bool) -> list[str]:
    """The headings of the calls in each direction, and of what is found only in each group."""
    if len(test.comparisons) == 1 and not test.design.term:
        groups = distinct_labels((test.design.levels[at] for at in test.comparisons[0].question[1:]), 20)
        return [say(key, group=group) for key in ("columns.higher_in", "columns.only_in") for group in groups]
    is_plain = test.design.term or is_against_control
    calls = ("columns.up", "columns.down") if is_plain else ("columns.higher_in_first", "columns.higher_in_second")
    return [say(key) for key in (*calls, "columns.only_first", "columns.only_second")]


def calls_by_method(test: Differential) -> dict[str, pd.Series]:
    """The calls of the method that was used, of a second one, and under no name those of both."""
    if not test.second_method:
        return {test.method: test.is_called}
    by_second = test.second_opinion <= test.settings.q_threshold
    return {test.method: test.is_called, test.second_method: by_second, "": by_second & test.is_called}


def _methods(test: Differential) -> Table:
    design, rows = test.design, []
    # A mere number needs its column's name.
    lead = f"{shortened(design.group, 16)} " if any(one.replace(".", "").isdigit() for one in design.levels) else ""
    higher = [say("columns.higher_in", group=lead + shortened(name, 40)) for name in design.levels[:2]]
    up, down = (say("columns.up"), say("columns.down")) if design.term or higher[0] == higher[1] else higher
    for place, (method, is_called) in enumerate(calls_by_method(test).items()):
        changes = test.tables["differential"]["corrected.logfc"][is_called]
        name = (method, say("summary.test.second_method", method=method), say("summary.test.both_methods"))[place]
        row = {say("columns.method"): name, say("columns.called"): amount(len(changes))}
        if not is_over_all_groups(test):
            row |= {up: amount((changes > 0).sum()), down: amount((changes < 0).sum())}
            row[say("columns.small_fold", fold=SMALL_FOLD)] = amount((changes.abs() < np.log2(SMALL_FOLD)).sum())
        rows.append(row)
    return Table.of(rows)


def _last_step(test: Differential) -> Step:
    if is_called_anywhere(test).any():
        return Step(say("next.read_changes"))
    return Step(say("next.no_changes", **test.data.nouns))
