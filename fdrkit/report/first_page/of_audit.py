"""An audit's first page: may the list be used, on what grounds, and what comes next."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.summary import LevelSummary, Recommendation, Summary
from fdrkit.core.messages import NO_VALUE, in_series, joined, number_of, say
from fdrkit.core.units import LEVELS
from fdrkit.core.words import amount, fdr, percent, shortened, stated
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.readers.registry import TOOLS
from fdrkit.report import commands, phrases
from fdrkit.report.first_page import faults, uncovered
from fdrkit.report.first_page.parts import CheckRow, FirstPage, Link, Severity, Step, Table, distinct
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import MOST_SHOWN, Found, runs_apart, software, tool_title, worst_of_each_check


def audit_page(given: NotebookParameters, audit: Audit, is_filtered: bool = False) -> FirstPage:
    """`is_filtered` says that the report comes with the filtered tables, as a study's does."""
    ordered, shown = by_need(audit), shown_summaries(audit)
    worst = ordered[0]
    found = [one for ids in audit.mains.values() for one in worst_of_each_check(audit, ids)]
    if worst.recommendation is Recommendation.UNRELIABLE and not any(one.is_misleading for one in found):
        faults.refuse_unacceptable(given.settings.accepted_alerts or (), unreliable=["decoy_ratio"])
    rows = check_rows(given, audit)
    if len(ordered) > 1:
        lines = ((audit.lists[one.list].input_name, _headline(audit, one, is_filtered)) for one in shown)
        sentences = [phrases.named(name, joined([headline, "."], "")) for name, headline in lines]
    else:
        sentences = _sentences(audit, worst, is_filtered)
    steps = [step for one in ordered for step in steps_for(given, audit, one, is_filtered)]
    subset = dict.fromkeys(shortened(one, 200) for ids in audit.mains.values() for one in ids.selection)
    return FirstPage(
        _severity(worst, rows),
        _headline(audit, worst, is_filtered),
        sentences,
        [faults.source(given), *_byline(audit)],
        _table(audit, shown),
        rows[: faults.MOST_CHECK_ROWS],
        distinct(steps) or [_last_step(worst, is_filtered)],
        [Link(say("links.look_up"), "proteins.html"), Link(say("links.protein_list"), "tables/protein_list.csv")],
        subset=say("summary.subset", conditions=in_series(subset)) if subset else "",
        remarks=list(_remarks(audit, worst)),
        figure="error_by_level",
        untested="" if found else _untested(shown),
        accepted=faults.accepted_among(given, found),
        has_open_alert=faults.has_open_alert(given, found),
    )


def by_need(audit: Audit) -> list[Summary]:
    return sorted(audit.summaries.values(), key=lambda one: list(Recommendation).index(one.recommendation))


def shown_summaries(audit: Audit) -> list[Summary]:
    """Those of the inputs that need most, in the order in which they were given."""
    names = [one.list for one in by_need(audit)[:MOST_SHOWN]]
    return [one for one in audit.summaries.values() if one.list in names]


def deciding_level(summary: Summary) -> LevelSummary | None:
    """The one to filter at, or else the highest."""
    return next((one for one in summary.levels if one.unit == (summary.filter_level or summary.unit)), None)


def entrapped_share(audit: Audit, summary: Summary) -> float | None:
    """The entrapments' share of what passes at the deciding level, if it is above the stated FDR."""
    unit = summary.filter_level or summary.unit
    bounds = (one for one in audit.reported[summary.list].entrapment if not one.list and one.unit == unit)
    return next((one.share for one in bounds if one.share > audit.settings.alpha), None)


def site_only(audit: Audit, summary: Summary) -> dict[str, float] | None:
    """MaxQuant's groups that are only identified by site: their number `n`, and the FDR `among` them and in `whole`."""
    rollup = audit.rollups[summary.list]
    ids = rollup.files.get("protein", rollup).ids
    return {"n": ids.site_only[0], **ids.site_only_fdr} if all(ids.site_only) else None


def _severity(worst: Summary, rows: list[CheckRow]) -> Severity:
    if worst.recommendation is Recommendation.UNRELIABLE:
        return Severity.ALERT
    if worst.recommendation is Recommendation.FILTER or faults.has_fault(rows):
        return Severity.CAUTION
    return Severity.PASS if worst.recommendation is Recommendation.READY else Severity.UNKNOWN


def _byline(audit: Audit) -> Iterator[str]:
    yield in_series(dict.fromkeys(tool for ids in audit.mains.values() for tool in software(ids)))
    if n_runs := len({run for ids in audit.mains.values() for run in ids.runs}):
        yield number_of(n_runs, "run")
    yield say("summary.stated_fdr", alpha=stated(audit.settings.alpha))


def _headline(audit: Audit, summary: Summary, is_filtered: bool) -> str:
    alpha, unit = stated(audit.settings.alpha), summary.filter_level or summary.unit
    match summary.recommendation:
        case Recommendation.UNRELIABLE:
            return say("summary.unreliable")
        case Recommendation.FILTER if is_filtered:
            return say("summary.filtered")
        case Recommendation.FILTER:
            return say("summary.filter", level=say("rows.protein.many") if unit == "protein" else phrases.level(unit))
        case Recommendation.READY:
            is_untested = summary.evidence in ("tool", "assumed")
            return say("summary.ready_by_tool" if is_untested else "summary.ready", alpha=alpha)
    if audit.lists[summary.list].q_kind == "p_values":
        return say("summary.p_values")
    has_passing = any(level.n_passing for level in summary.levels)
    return say("summary.no_figure" if has_passing else "summary.nothing_passes", alpha=alpha)


def _sentences(audit: Audit, summary: Summary, is_filtered: bool) -> list[str]:
    ids, level = audit.lists[summary.list], deciding_level(summary)
    alerts = [one for one in worst_of_each_check(audit, ids) if one.finding.status is Status.ALERT]
    if summary.recommendation is Recommendation.UNRELIABLE:
        return [joined([faults.meaning(alerts[0]), say("summary.no_filter_helps")])]
    if share := entrapped_share(audit, summary):
        second: str = say("summary.entrapped", fdr=fdr(share))
    elif alerts:
        second = faults.meaning(alerts[0])
    elif sites := site_only(audit, summary):
        key = "summary.site_only_left_out" if is_filtered else "summary.site_only"
        second = say(key, n=sites["n"], among=fdr(sites["among"]), whole=fdr(sites["whole"]))
    elif level and level.unit == "protein" and summary.recommendation is not Recommendation.UNKNOWN:
        second = say("summary.one_peptide", n=summary.n_one_peptide) if summary.n_one_peptide else ""
    else:
        second = ""
    return [joined([_size_of_list(audit, summary, level), second])]


def _size_of_list(audit: Audit, summary: Summary, level: LevelSummary | None) -> str:
    ids, alpha = audit.lists[summary.list], stated(audit.settings.alpha)
    if ids.q_kind == "p_values":
        return say("summary.passing_p_values", n=summary.n_passing, total=ids.n_target, alpha=alpha)
    if not level:
        return say("summary.smallest_q", q=fdr(ids.sorted_q.targets[0]))
    if ids.unit == "site":
        return uncovered.passing_sites(audit, summary.list)
    counts = {"n": level.n_passing, "total": level.error.n_accepted, "level": phrases.level(level.unit)}
    if summary.recommendation is Recommendation.READY:
        return say("summary.listed", **counts)
    return say("summary.passing" if level.error.basis else "summary.unestimated", alpha=alpha, **counts)


def _table(audit: Audit, shown: list[Summary]) -> Table:
    rows, high = [], []
    for summary in shown:
        ids = audit.lists[summary.list]
        for level in summary.levels:
            cells = {
                say("columns.level"): phrases.named(ids.input_name, phrases.level_title(level.unit)),
                say("columns.listed"): amount(level.error.n_accepted),
                say("columns.estimated_fdr"): (rate := phrases.rate(level.error._asdict())),
                say("columns.estimated_from"): _source_of_figure(level, tool_title(ids)),
                say("columns.pass_fdr", alpha=stated(audit.settings.alpha)): _passing(audit, summary, level),
            }
            rows.append(cells)
            high.append(rate if level.is_high else "")
    return Table.of(rows, high)


def _passing(audit: Audit, summary: Summary, level: LevelSummary) -> str:
    """Of sites, those that pass the FDR whatever their localisation, as the column's heading says."""
    if level.unit != "site":
        return amount(level.n_passing)
    sites = audit.rollups[summary.list].level("site")
    return amount(sites.error.n_accepted) if level.error.basis else NO_VALUE


def _source_of_figure(level: LevelSummary, tool: str | None) -> str:
    if not level.source:
        return NO_VALUE
    if level.source == "tool":
        return say("evidence.tool", tool=tool) if tool else say("evidence.any_tool")
    return say(f"evidence.{level.source}")


def _remarks(audit: Audit, worst: Summary) -> Iterator[str]:
    name = audit.lists[worst.list].input_name
    yield from (
        phrases.named(name, one) for one in uncovered.transferred(audit.rows("transfers", worst.list), worst.unit)
    )
    yield from (phrases.named(name, one) for one in uncovered.localized(audit, worst.list, worst.unit != "site"))
    if n := audit.rollups[worst.list].n_doubtful_forms:
        yield say("summary.doubtful_forms", n=n)
    if len(audit.summaries) > 1:
        return
    yield from loose_search(audit, worst)
    if worst.n_contaminants and drops_contaminants(audit, worst):
        yield say("summary.contaminants_left_out", n=worst.n_contaminants)
    elif worst.n_contaminants:
        yield say("summary.contaminants", n=worst.n_contaminants, level=phrases.level(worst.unit))


def loose_search(audit: Audit, summary: Summary) -> list[str]:
    """The search's own thresholds, where its settings show them to be above the stated FDR."""
    ids, levels = audit.lists[summary.list], defaultdict[float, list[str]](list)
    for level, threshold in ids.stated_fdrs.items():
        if threshold > audit.settings.alpha:
            levels[threshold].append(phrases.level("precursor" if (level, ids.unit) == ("psm", "precursor") else level))
    return [
        say("summary.search_fdr", fdr=stated(threshold), levels=in_series(some)) for threshold, some in levels.items()
    ]


def drops_contaminants(audit: Audit, summary: Summary) -> bool:
    return summary.unit == "protein" and audit.rollups[summary.list].level("protein").ids.drops_contaminants


def _untested(shown: list[Summary]) -> str:
    levels = [level for summary in shown for level in summary.levels]
    is_tools_own = levels and not any(level.evidence == "decoys" for level in levels)
    return say("summary.not_tested" if is_tools_own else "summary.no_outcome")


def check_rows(given: NotebookParameters, audit: Audit) -> list[CheckRow]:
    """One for each check that reached an outcome on an input, the worst first. Runs that stand apart are a row too."""
    rows = []
    for name, main in audit.mains.items():
        for found in worst_of_each_check(audit, main):
            ids = audit.lists[found.name]
            rows.append(faults.check_row(given, found, ids.input_name if ids is main else ids.label))
        if len(apart := runs_apart(audit, name)):
            first = apart.iloc[0]
            named = {"runs": number_of(len(apart), "run"), "run": shortened(first["run"], 40)}
            if first["is_small"]:
                observed = say("checks.runs.observed", n=amount(first["T_alpha"]), **named)
                usual = amount(audit.rows("per_run", name)["T_alpha"].median())
            else:
                observed = say("checks.runs.observed_overlap", share=percent(first["overlap"]), **named)
                usual = percent(first["usual_overlap"])
            expected = say("checks.runs.expected", n=usual)
            title = phrases.named(main.input_name, say("checks.runs.title"))
            rows.append(CheckRow("runs", title, "runs", "caution", observed, expected))
    return faults.worst_first(rows)


def steps_for(given: NotebookParameters, audit: Audit, summary: Summary, is_filtered: bool) -> Iterator[Step]:
    """What to do about one input, the most pressing first."""
    ids = audit.lists[summary.list]
    steps = [_filtering(given, audit, summary)] if summary.filter_level and not is_filtered else []
    if ids.unit == "site" and not (steps or is_filtered) and 0 < summary.n_passing < summary.n_listed:
        steps.append(_filtering(given, audit, replace(summary, filter_level="site")))
    found: list[Found] = faults.open_faults(given, worst_of_each_check(audit, ids))
    steps += [faults.remedy(given, one, ids.input_name) for one in found]
    if ids.q_kind == "p_values":
        steps.append(Step(say("next.p_values")))
    elif ids.unit == "site" and not summary.evidence:
        steps.append(Step(say("next.sites_without_fdr")))
    elif summary.recommendation is Recommendation.UNKNOWN:
        has_passing = any(level.n_passing for level in summary.levels)
        steps.append(Step(say("next.no_figure" if has_passing else "next.nothing_passes")))
    return (replace(step, sentence=phrases.named(ids.input_name, step.sentence)) for step in steps)


def _last_step(summary: Summary, is_filtered: bool) -> Step:
    return Step(say("next.use_filtered", level=phrases.level(summary.unit)) if is_filtered else say("next.report"))


def _filtering(given: NotebookParameters, audit: Audit, summary: Summary) -> Step:
    ids, level = audit.lists[summary.list], next(one for one in summary.levels if one.unit == summary.filter_level)
    nouns = phrases.level(level.unit)
    if level.n_passing in (0, level.error.n_accepted):
        return Step(say("next.stricter" if level.n_passing else "next.too_few_to_filter", level=nouns))
    # The command would filter the whole file, and not a subset of it.
    if ids.selection or not (files := commands.input_files(given, ids.input_name, ids)):
        return Step(say("next.filter_in_python", unit=level.unit))
    # The rows of a level that has a file of its own keep that file's format.
    provenance = audit.rollups[summary.list].level(level.unit).ids.provenance
    first = next((path for path in files if path.name in provenance), files[0])
    ending = ".tsv" if TOOLS[ids.tool].is_xml else Path(first.name.removesuffix(".gz")).suffix or ".txt"
    out = re.sub(r"\W+", "_", f"{ids.input_name} filtered {level.unit}s").strip("_") + ending
    choice = ["--level", level.unit] if level.unit in LEVELS else []
    return Step(say("next.filter", level=nouns), [*commands.filtering(given, ids), *choice, "--out", out])
