"""The methods paragraphs: which sentences are true of a result."""

from collections.abc import Iterator
from typing import Any

from fdrkit import __version__
from fdrkit.analyses.audit import Audit
from fdrkit.analyses.checklist import EntrapmentBound
from fdrkit.analyses.mixture_pep import PepEstimate
from fdrkit.analyses.study import Study
from fdrkit.core.messages import Message, in_series, joined, say
from fdrkit.core.words import fdr, shortened, significant, stated
from fdrkit.diagnostics.level_tables import shown_levels
from fdrkit.differential import Differential
from fdrkit.differential.result import FLOOR
from fdrkit.report import phrases
from fdrkit.report.contents.section import Section, section
from fdrkit.report.earlier import variables as earlier
from fdrkit.report.first_page import of_audit, of_test, uncovered
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import MOST_COMPARISONS_IN_FULL, WORST_FIRST, tool_title, worst_of_each_check
from fdrkit.rollup import Level


@section
def methods(given: NotebookParameters, result: Audit, is_filtered: bool = False) -> Section:
    cited = {
        "decoys": any(ids.n_decoy for ids in result.lists.values()),
        "bh": given.notebook == "pvalues",
        "pi0": given.notebook == "pvalues",
        "picked": given.notebook == "proteins",
        "groups": result.tables["protein_groups"]["is_decoy"].any(),
        "entrapment": any(ids.entrapment for ids in result.lists.values()),
    }
    values = {
        "paragraphs": [joined(_of_input(result, name, is_filtered)) for name in result.mains],
        **tables_to_report(result),
        "cited": [key for key in cited if cited[key]],
        "searches": earlier.methods(result),
    }
    return Section(values | {"test": None, "files": []})


def tables_to_report(result: Audit) -> dict[str, Any]:
    """What passes at each level, and the checklist. They follow the methods, or in a study go to the appendix."""
    passing = [
        _passing_row(level, rollup.ids.input_name)
        for rollup in result.rollups.values()
        for level in shown_levels(rollup)
        if level.unit != "site" or level.error.basis
    ]
    checklist = result.tables["reporting_checklist"]
    return {
        "passing": passing,
        "checklist": checklist.assign(name=[result.lists[name].input_name for name in checklist["list"]]),
    }


def _passing_row(level: Level, input_name: str) -> dict[str, Any]:
    origin = "assumed" if level.is_assumed else level.q_origin.value
    return {
        "name": input_name,
        "unit": level.unit,
        "basis": level.q_origin,
        "q_source": level.q_source,
        "error": level.error_if_filtered,
        "is_assumed": level.is_assumed,
        "origin": say(f"methods.q_from.{origin}", column=level.q_source),
    }


def _of_input(audit: Audit, name: str, is_filtered: bool) -> Iterator[str]:
    ids, summary, alpha = audit.lists[name], audit.summaries[name], stated(audit.settings.alpha)
    if ids.q_kind == "p_values":
        yield say("methods.p_values", version=__version__, n=summary.n_passing, total=ids.n_target, alpha=alpha)
        return
    yield from _search(audit, name)
    yield say("methods.audited", version=__version__)
    levels = [
        say(
            "methods.level_with_fdr" if level.evidence else "methods.level",
            n=level.error.n_accepted,
            level=phrases.level(level.unit),
            fdr=phrases.rate(level.error._asdict()),
            source=level.source and say(f"methods.evidence.{level.source}"),
        )
        for level in summary.levels
    ]
    yield say("methods.holds", levels=in_series(levels)) if levels else say("methods.nothing_accepted")
    yield from [uncovered.passing_sites(audit, name)] if ids.unit == "site" else _passing(audit, name)
    yield from uncovered.localized(audit, name)
    if is_filtered:
        yield say("methods.filtered")
    elif (level := of_audit.deciding_level(summary)) and summary.filter_level and level.n_passing:
        if level.unit != summary.unit:
            yield say("methods.lower_level", n=level.n_passing, level=phrases.level(level.unit), alpha=alpha)
        yield say("methods.if_filtered.advice")
    yield from _validation(audit, name)


def _search(audit: Audit, name: str) -> Iterator[str]:
    ids, alpha = audit.lists[name], stated(audit.settings.alpha)
    settings = ids.search_settings
    tool = settings.get("tool") or tool_title(ids) or say("methods.unknown_engine")
    software = joined([tool, settings.get("version") or say("methods.unknown_version.advice")])
    key = "methods.searched" if "database" in settings else "methods.searched_unknown"
    data = say("methods.data_of", name=ids.input_name) if ids.input_name else say("methods.data")
    yield say(key, data=data, software=software, database=settings.get("database"))
    if "enzyme" in settings:
        yield say("methods.enzyme", enzyme=settings["enzyme"])
    if (is_matched := audit.reported[name].match_between_runs) is None:
        yield say("methods.matching_unknown.advice") if len(ids.runs) != 1 else ""
    elif shares := list(uncovered.transferred(audit.rows("transfers", name), audit.summaries[name].unit)):
        yield from (say("methods.matching_on"), *shares)
    elif is_matched:
        # DIA-NN's second pass scores what it transfers, with decoys.
        yield say("methods.matching_on" if tool_title(ids) == "DIA-NN" else "methods.matching_uncovered")
    else:
        yield say("methods.matching_off")
    if ids.unit == "site" and not audit.summaries[name].evidence:
        return
    for one in (one for one in ids.filters if one.level and one.threshold):
        key = "methods.filter_assumed" if one.origin in ("tool", "rows") else "methods.filter"
        yield say(key, alpha=stated(one.threshold or 0), level=phrases.level(one.level or ""))
    rows = {"level": phrases.level(audit.rollups[name].units[0]), "alpha": alpha, "column": ids.q_source}
    is_whole_file = audit.rollups[name].as_exported.takes_all_rows
    if ids.q_recomputed:
        key = "methods.recomputed_for_all" if is_whole_file else "methods.recomputed"
        yield say(key, score="PEPs" if ids.q_kind == "peps" else ids.score_source, **rows)
    elif not is_whole_file:
        yield say("methods.accepted_run_wise" if ids.scope == "run" else "methods.accepted", **rows)
    else:
        yield say("methods.column_run_wise" if ids.scope == "run" else "methods.column", **rows)
    if ids.selection:
        yield say("methods.subset", conditions=in_series(ids.selection))
    if getattr(audit.reported[name].level.units, "is_inferred", False):
        yield say("methods.grouped")


def _passing(audit: Audit, name: str) -> Iterator[str]:
    """The unit, threshold, count, scope, column, decoys and label rule of `reporting_checklist`."""
    facts = audit.reported[name]
    count = {"n": facts.n_passing, "level": facts.nouns, "alpha": stated(facts.alpha)}
    yield say("methods.passing", scope=facts.scope, origin=facts.q_origin, **count)
    if facts.level.unit == "protein" and facts.ids.min_peptides > 1:
        yield say("methods.min_peptides", n=facts.ids.min_peptides)
    if facts.decoys:
        yield say("methods.decoys", n=facts.decoys[0], level=phrases.level(facts.decoys[1]))
        yield facts.label_rule
    else:
        yield say("methods.no_decoys")


def _validation(audit: Audit, name: str) -> Iterator[str]:
    facts, found = audit.reported[name], worst_of_each_check(audit, audit.lists[name])
    on_first_page = {name, *(one.name for one in found if one.check == "entrapment")}
    share = of_audit.entrapped_share(audit, audit.summaries[name])
    for one in facts.entrapment:
        if one.list in on_first_page or one is facts.worst_entrapment or (not one.list and one.share == share):
            yield _entrapment(audit, one)
    if not facts.entrapment:
        yield say("methods.no_validation")
    for status in WORST_FIRST[:-1]:
        if titles := [one.title for one in found if one.finding.status is status]:
            yield say(f"methods.checks.{status.name.lower()}", checks=in_series(titles))
    if not found:
        yield say("methods.not_tested")


def _entrapment(audit: Audit, bound: EntrapmentBound) -> str:
    is_named = bound.list and len(audit.claims) > 1
    among = say("methods.in_list", list=audit.lists[bound.list].label) if is_named else phrases.level(bound.unit)
    interval = say("range", low=fdr(bound.low) if bound.low else "0%", high=fdr(bound.high))
    key = "methods.entrapment" if bound.share else "methods.no_entrapment_hit"
    return say(key, fdr=fdr(bound.share), level=among, alpha=stated(audit.settings.alpha), interval=interval)


@section
def differential_methods(given: NotebookParameters, result: Differential) -> Section:
    return Section({"test": _test(result, is_audited=False), "cited": _cited_for(result)})


def _test(test: Differential, is_audited: bool) -> dict[str, Any]:
    sentences = [*_preparation(test, is_audited), *_model(test)]
    comparing = list(_comparisons(test)) if test.is_by_comparison else []
    sentences += [] if test.is_by_comparison else _one_test(test)
    return earlier.test_methods(test) | {"sentences": sentences, "comparing": comparing, "cited": _cited_for(test)}


def _cited_for(test: Differential) -> list[str]:
    second = "" if test.is_by_comparison else test.second_method
    cited = {
        **dict.fromkeys(("limma_package", "limma"), True),
        "robust": test.settings.robust,
        **dict.fromkeys(("limrots", "rots", "pi0"), bool(test.draws)),
        "bh": not test.draws,
        "treat": "TREAT" in (test.method, second) or test.settings.method == "treat",
    }
    return [key for key in cited if cited[key]]


def _preparation(test: Differential, is_audited: bool) -> Iterator[str]:
    data, steps = test.data, {step.key for step in test.data.steps if isinstance(step, Message)}
    if is_audited:
        yield say("methods.test.of_passing_sites" if data.unit == "site" else "methods.test.of_passing")
    else:
        yield say("methods.test.analysed", tool=data.tool or say("methods.test.unknown_software"), version=__version__)
    if "steps.unlocalized_values" in steps:
        yield say("methods.test.localized", least=significant(test.settings.min_localization))
    if data.unit == "site":
        yield say("summary.sites.not_adjusted")
    if "steps.fractions" in steps:
        yield say("methods.test.fractions")
    if "steps.transfers_dropped" in steps:
        yield say("methods.test.transfers_dropped")
    elif data.n_transferred:
        yield say("methods.test.transfers_kept")
    if test.settings.average_by:
        yield say("methods.test.averaged", column=test.settings.average_by)
    elif data.is_averaged:
        yield say("methods.test.injections")
    yield say(f"methods.test.centre.{data.centre or 'none'}")
    if "steps.references" in steps:
        yield say("methods.test.references")


def _model(test: Differential) -> Iterator[str]:
    settings, design = test.settings, test.design
    yield say("methods.test.model", formula=test.formula, **test.data.nouns)
    if design.term:
        yield say("methods.test.term", term=design.term)
    options = "_".join(name for name in ("trend", "robust") if getattr(settings, name))
    yield say(f"methods.test.moderated.{options or 'plain'}")
    if settings.method == "treat":
        yield say("methods.test.treat", change=significant(settings.min_change))
    if not test.draws:
        return
    best = test.tables["differential_optimum"].iloc[0]
    weights = {"a1": significant(best["a1"]), "a2": significant(best["a2"])}
    if settings.a1 is not None:
        yield say("methods.test.limrots_fixed", **weights)
    else:
        yield say(
            "methods.test.limrots_blocks" if design.block else "methods.test.limrots", n=int(best["niter"]), **weights
        )
    key = "methods.test.permutations_within" if design.block else "methods.test.permutations"
    yield say(key, n=len(test.null_statistics), column=design.block, seed=str(settings.seed))
    if test.is_weighted:
        yield say("methods.test.weighted")


def _threshold(test: Differential) -> dict[str, str]:
    measure = say("methods.test.storey" if test.draws else "methods.test.bh")
    return {"measure": measure, "threshold": significant(test.settings.q_threshold), **test.data.nouns}


def _one_test(test: Differential) -> Iterator[str]:
    settings = test.settings
    if len(test.design.levels) > 2 and not test.design.term:
        yield say("methods.test.all_groups", n=len(test.design.levels))
    yield say("methods.test.called", n=test.is_called.sum(), total=of_test.n_tested(test), **_threshold(test))
    if test.second_method:
        key = "methods.test.second_treat" if test.second_method == "TREAT" else "methods.test.second_limma"
        yield say(key, n=(test.second_opinion <= settings.q_threshold).sum(), change=significant(settings.min_change))
    if len(test.tables["differential_contrasts"]):
        yield say("methods.test.pairs", method="TREAT" if settings.method == "treat" else "limma")


def _comparisons(test: Differential) -> Iterator[str]:
    settings, possible = test.settings, [one for one in test.comparisons if one.is_possible]
    yield say("methods.test.enough_values", n=settings.min_values, **test.data.nouns)
    if test.method == FLOOR:
        if test.is_weighted:
            yield say("methods.test.weighted_errors")
        floors = sorted(one.floor for one in possible)
        low, high = (significant(floors[at], 2) for at in (0, -1))
        floor = low if low == high else say("range", low=low, high=high)
        key = "methods.test.floor" if settings.error_floor == "auto" else "methods.test.floor_given"
        yield say(key, floor=floor, **test.data.nouns)
    yield say("methods.test.enriched" if settings.pull_down else "methods.test.changed", **_threshold(test))
    counts = [int(one.is_called.sum()) for one in possible]
    if len(possible) > MOST_COMPARISONS_IN_FULL:
        yield say("methods.test.counts_of_many", fewest=min(counts), most=max(counts), n=len(possible))
    else:
        each = (
            say("methods.test.count", n=n, comparison=shortened(one.question.name, 120))
            for n, one in zip(counts, possible, strict=True)
        )
        yield say("methods.test.counts", counts=in_series(each))


@section
def study_methods(given: NotebookParameters, result: Study) -> Section:
    test = _test(result.test, bool(result.audit)) if result.test else None
    values = dict(methods(given, result.audit, bool(result.filtered)).values) if result.audit else {"cited": []}
    values |= {
        "test": test,
        "is_audited": bool(result.audit),
        "cited": [*values["cited"], *(test or {}).get("cited", ())],
    }
    values["files"] = result.filtered.counts() if result.filtered else []
    return Section(values, status="methods" if test else "closing")


@section
def mixture_methods(given: NotebookParameters, result: PepEstimate) -> Section:
    families = sorted({"Gumbel" if fit.model.family == "Gumbel" else "Gaussian" for fit in result.fits.values()})
    is_kernel = result.settings.correctly_assigned == "kernel"
    values = {"score": result.hits.score_source, "families": families, "by_charge": result.settings.split_charge}
    return Section(
        values | {"is_kernel": is_kernel, "right": say("mixture.kernel" if is_kernel else "mixture.gaussian")}
    )
