"""Every diagnostic that applies to a set of lists, and the verdict."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fdrkit import diagnostics as d
from fdrkit.analyses.checklist import Reported, checklist_table, reported
from fdrkit.analyses.strata import with_strata
from fdrkit.analyses.summary import Recommendation, Summary, summarise, summary_table, worst
from fdrkit.core import markdown
from fdrkit.core.facts import FACT_NAMES, given_by
from fdrkit.core.inference import cut_of
from fdrkit.core.lists import UNIT_LABELS, IdList, as_lists
from fdrkit.core.messages import say
from fdrkit.core.progress import Progress
from fdrkit.core.units import claims_of, main_lists, own_list
from fdrkit.core.words import amount, estimated, percent, stated, verdict_word
from fdrkit.diagnostics.checks import as_table, find
from fdrkit.diagnostics.checks.finding import Finding
from fdrkit.diagnostics.comparison import comparison
from fdrkit.diagnostics.evidence import entrapment_by_level, error_by_evidence
from fdrkit.diagnostics.headline import headline
from fdrkit.diagnostics.level_tables import accepted_errors, exported_errors, filtered_errors, group_table
from fdrkit.diagnostics.protein_list import protein_list
from fdrkit.diagnostics.rolling_up import roll_up
from fdrkit.diagnostics.scope import MOST_RUNS_PAIRED
from fdrkit.entrapment.labelling import label_entrapment
from fdrkit.errors import InputError, listed
from fdrkit.parameters import DEFAULTS, AuditSettings, EntrapmentOptions, ReadOptions, check, split
from fdrkit.rollup import RollUp

Tables = dict[str, pd.DataFrame]
_ROLLUP_TABLES = {
    "error_by_level": accepted_errors,
    "error_as_exported": exported_errors,
    "error_after_filter": filtered_errors,
    "error_by_evidence": error_by_evidence,
    "entrapment_by_level": entrapment_by_level,
    "protein_groups": group_table,
    "protein_list": protein_list,
}


@dataclass(frozen=True, repr=False)
class Audit:
    """The tables of an audit, each with a `list` column. A table that applies to no list has no rows."""

    lists: dict[str, IdList]
    settings: AuditSettings
    tables: Tables
    """Each table by its name, which is also that of its CSV file in a report."""
    warnings: tuple[str, ...]
    findings: dict[str, dict[str, Finding]] = field(default_factory=dict)
    """The table `checks` as typed values, by list and check."""
    rollups: dict[str, RollUp] = field(default_factory=dict)
    """The levels of each main list, from which the tables of peptides and protein groups were made."""
    summaries: dict[str, Summary] = field(default_factory=dict)
    """The table `summary` as typed values, by main list."""
    reported: dict[str, Reported] = field(default_factory=dict)
    """The table `reporting_checklist` as typed values, by main list."""

    @property
    def recommendation(self) -> Recommendation:
        """`UNRELIABLE`, `FILTER`, `READY` or `UNKNOWN`. With several inputs, the worst."""
        return worst(self.summaries.values()).recommendation

    @property
    def claims(self) -> dict[str, IdList]:
        return {name: ids for name, ids in self.lists.items() if ids.role == "claim"}

    @property
    def mains(self) -> dict[str, IdList]:
        """The first list of each input: the one that the others are built from."""
        return main_lists(self.lists)

    @property
    def verdict(self) -> str:
        """`ALERT`, `NO_ALERT` or `NOT_EVALUABLE`, over the lists that the tool stands behind."""
        checks = self.tables["checks"]
        return d.verdict_of(checks["outcome"][checks["list"].isin(list(self.claims))])

    @property
    def caution(self) -> bool:
        """Whether one of those lists has a finding that is clear but short of an alert."""
        return bool(self.rows("checks", *self.claims)["caution"].any())

    def rows(self, table: str, *lists: str) -> pd.DataFrame:
        """The rows of a table that belong to these lists."""
        frame = self.tables[table]
        return frame[frame["list"].isin(lists)]

    def labelled(self, table: str, *lists: str) -> pd.DataFrame:
        """Rows of a table, to draw.

        By default of the first four main lists. Returns their rows, with readable names in `list`, in an order that
        gives each list one colour throughout a report.
        """
        lists = lists or tuple(self.mains)[:4]
        rows = self.rows(table, *lists)
        labels = {name: self.lists[name].label for name in (self.lists if len(self.lists) <= 8 else lists)}
        return rows.assign(list=pd.Categorical(rows["list"].map(labels), list(dict.fromkeys(labels.values()))))

    def _repr_markdown_(self) -> str:
        """What Jupyter shows: the verdict, each fault and the error rate at each level."""
        checks, lead = self.rows("checks", *self.claims), verdict_word(self.verdict, self.caution)
        faults = checks[(checks["outcome"] == "alert") | checks["caution"]]
        opening = f"The stated FDR is {stated(self.settings.alpha)}, and the recommendation is {self.recommendation}."
        parts = [
            markdown.quote((f"{lead}.", opening)),
            markdown.bullets((f"{self.lists[row.list].label}.", row.reason) for row in faults.itertuples()),
        ]
        cells = [
            [
                self.lists[r.list].label,
                UNIT_LABELS[r.unit],
                amount(r.n_accepted),
                estimated(r.fdr),
                percent(r.fdr_lo),
                percent(r.fdr_hi),
            ]
            for r in self.tables["error_by_level"].itertuples()
        ]
        if cells:
            parts.append(
                markdown.table(["List", "Level", "Accepted", "Estimated FDR", "Range from", "Range to"], cells)
            )
        return "\n\n".join(filter(None, parts))

    def table_of(
        self, diagnostic: Callable[..., pd.DataFrame], *arguments: Any, of: Iterable[str] | None = None, **options: Any
    ) -> pd.DataFrame:
        """A function of `fdrkit.diagnostics` applied to several lists, with their labels in the column `list`.

        `of` names the lists. By default they are each input's main list. The other arguments go to the function.
        """
        chosen = self.mains.values() if of is None else (self.lists[name] for name in of)
        return _stack({ids.label: diagnostic(ids, *arguments, **options) for ids in chosen})

    def __repr__(self) -> str:
        outcome = f"{self.verdict} with a caution" if self.caution else self.verdict
        return f"<Audit at {stated(self.settings.alpha)}: {outcome}, {len(self.lists)} lists>"


def audit(lists: Mapping[str, IdList] | IdList, alpha: float = DEFAULTS.alpha, **settings: Any) -> Audit:
    """Audit identification lists at the stated FDR `alpha`. Nothing is written and nothing is drawn.

    Parameters
    ----------
    lists
        What `fdrkit.read` returned, or one list.
    alpha
        The stated FDR.
    **settings
        Any of `parameters.AuditSettings`. `parameters.EntrapmentOptions`, `decoys_per_target`, `q_max_export` and the
        export facts belong to `read`, and are also taken here for lists read without them.

    Returns
    -------
    The verdict, the findings and every table.
    """
    lists = with_strata(
        as_lists(lists, "audit"), check(AuditSettings, {"stratify": settings.get("stratify", ())}).stratify
    )
    if facts := {
        name: settings.pop(name)
        for name in settings.keys() & {"decoys_per_target", "q_max_export", "min_peptides", *FACT_NAMES}
    }:
        lists = {name: _described(ids, facts) for name, ids in lists.items()}
    own, entrapment = split({"alpha": alpha, **settings}, AuditSettings, EntrapmentOptions)
    chosen = check(AuditSettings, own)
    lists = _relabelled(lists, entrapment) if any(value is not None for value in entrapment.values()) else dict(lists)
    as_read = {name: ids.search_settings for name, ids in lists.items()}
    lists |= _with_named_settings(main_lists(lists), chosen)
    if without_q := [name for name, ids in lists.items() if not ids.sorted_q.size]:
        raise InputError(f"The list {listed(without_q)} has no q-values, so there is no stated FDR to audit.")
    recipes = _recipes(lists, chosen)
    findings = {name: find(ids, chosen) for name, ids in lists.items()}
    tables = {"checks": _stack({name: as_table(found) for name, found in findings.items()})}
    with Progress("Computing the tables", len(recipes)) as progress:
        for table, (applies, compute) in progress.counting(recipes.items()):
            tables[table] = _stack({name: compute(ids) for name, ids in lists.items() if applies(ids)})
    for table, compare in (
        ("scope", partial(d.scope, keep_run=chosen.keep_run)),
        ("entrapment_discordant", d.entrapment_discordant),
    ):
        tables[table] = compare(lists, chosen.thresholds)
        tables[table].insert(0, "list", tables[table]["label1"])
    # Last, since the levels are kept and would add to the peak memory of the tables above.
    rollups = {name: roll_up(ids, chosen.alpha, lists) for name, ids in main_lists(lists).items()}
    for table, lay_out in _ROLLUP_TABLES.items():
        tables[table] = _stack({name: lay_out(rollup) for name, rollup in rollups.items()})
    tables["search_settings"] = _stack({name: _settings_table(lists[name], as_read[name]) for name in rollups})
    tables["comparison"] = comparison(rollups)
    groups, summaries = tables["protein_groups"], {}
    for name, rollup in rollups.items():
        found = (findings[claim] for claim in claims_of(lists, rollup.ids))
        summaries[name] = summarise(name, rollup, found, groups[groups["list"] == name])
    tables = {"summary": summary_table(summaries.values()), "headline": headline(lists, tables, chosen.alpha), **tables}
    facts_to_report = {name: reported(summaries[name], rollup, lists, tables) for name, rollup in rollups.items()}
    tables["reporting_checklist"] = _stack({name: checklist_table(one) for name, one in facts_to_report.items()})
    return Audit(lists, chosen, tables, _warnings(lists, tables, chosen), findings, rollups, summaries, facts_to_report)


Recipe = tuple[Callable[[IdList], Any], Callable[[IdList], pd.DataFrame]]


def _recipes(lists: Mapping[str, IdList], s: AuditSettings) -> dict[str, Recipe]:
    """For each table: the lists it applies to, and how to compute it."""
    alphas, mains = s.thresholds, main_lists(lists)
    protein_sources = [_protein_source(lists, ids.input_name) for ids in mains.values()]

    def always(ids: IdList) -> bool:
        return True

    def has_runs(ids: IdList) -> bool:
        return bool(ids.runs)

    def has_pep(ids: IdList) -> bool:
        return ids.sorted_pep.size > 0

    def has_p(ids: IdList) -> bool:
        # Collapsed lists repeat their parent's scores, and so would its p-values.
        return not ids.is_collapsed and ids.sorted_p.size > 0

    def has_entrapment(ids: IdList) -> bool:
        return ids.entrapment is not None

    def is_protein_source(ids: IdList) -> bool:
        return ids in protein_sources

    def strata(ids: IdList) -> list[str]:
        return [name for name in s.stratify if name in ids.table]

    return {
        "subgroups": (lambda ids: not ids.is_collapsed, lambda ids: d.subgroups(ids, s.alpha, s.stratify)),
        "mass_error": (always, lambda ids: d.mass_error(ids, s.alpha)),
        "mass_error_distribution": (always, lambda ids: d.mass_error_distribution(ids, s.alpha)),
        "stability": (always, lambda ids: d.stability(ids, alphas, s.k_fixed, s.k_sqrt_mult)),
        "local_tail": (always, lambda ids: d.local_tail(ids, alphas, s.win_rel, s.truncation)),
        "elasticity": (always, lambda ids: d.elasticity(ids, alphas, s.eps)),
        "score_distribution": (always, d.score_distribution),
        "transfers": (lambda ids: ids.transfers, d.transfers),
        "localization": (lambda ids: ids.unit == "site", d.localization),
        "per_run": (has_runs, lambda ids: d.per_run(ids, s.alpha)),
        "run_jaccard": (has_runs, lambda ids: d.run_jaccard(ids, s.alpha)),
        "run_union": (
            has_runs,
            lambda ids: d.run_union(ids, s.alpha, own_list(lists, ids, ids.unit) if ids.scope == "run" else None),
        ),
        "equal_chance_bands": (always, lambda ids: d.equal_chance_bands(ids, s.qband_breaks)),
        "equal_chance_pooled": (always, lambda ids: d.equal_chance_pooled(ids, s.qband_breaks, s.low_conf, s.min_N)),
        "equal_chance_ranked": (always, d.equal_chance_ranked),
        "decoy_likeness": (lambda ids: not ids.is_collapsed or ids in mains.values(), d.decoy_likeness),
        "pep_reliability_bins": (has_pep, lambda ids: d.pep_reliability_bins(ids, s.pep_binwidth)),
        "pep_reliability_tdc": (has_pep, lambda ids: d.pep_reliability_tdc(ids, s.pep_binwidth, s.pep_add_decoy)),
        "pep_IPE": (has_pep, lambda ids: d.pep_IPE(ids, s.pep_binwidth, s.pep_n_min, s.pep_max, s.pep_add_decoy)),
        "pep_decoy_sanity": (has_pep, lambda ids: d.pep_decoy_sanity(ids, s.pep_thresholds)),
        "pep_distribution": (has_pep, d.pep_distribution),
        "sumpep": (has_pep, lambda ids: d.sumpep(ids, alphas)),
        "p_calibration_ecdf": (
            has_p,
            lambda ids: d.p_calibration_ecdf(ids, strata(ids), s.u_grid, s.min_n_calibration),
        ),
        "p_calibration_summary": (
            has_p,
            lambda ids: d.p_calibration_summary(ids, s.u_max, strata(ids), s.u_grid, s.min_n_calibration),
        ),
        "p_distribution": (has_p, d.p_distribution),
        "pi0_storey": (has_p, lambda ids: d.pi0_storey(ids, strata(ids), s.lambdas, s.min_n_storey)),
        "pi0_storey_summary": (has_p, lambda ids: d.pi0_storey_summary(ids, strata(ids), s.lambdas, s.min_n_storey)),
        "pi0_estimators": (has_p, lambda ids: d.pi0_estimators(ids, s.nbins, s.pz, strata(ids))),
        "bh_headline": (has_p, lambda ids: d.bh_headline(ids, s.alpha, s.boundary, s.win_rel, s.delta, strata(ids))),
        # P-values drawn from the decoys would only repeat the list itself, row for row.
        "bh_accepted": (
            lambda ids: has_p(ids) and "p" in ids.table,
            lambda ids: d.bh_accepted(ids, s.alpha, strata(ids)),
        ),
        "bh_elasticity": (has_p, lambda ids: d.bh_elasticity(ids, alphas, s.eps, strata(ids))),
        "fdr_curve": (has_p, lambda ids: d.fdr_curve(ids, s.pi0_method, s.nbins, s.pz, strata(ids), s.t_grid)),
        "label_rules": (is_protein_source, lambda ids: d.label_rules(ids, s.alpha)),
        "picked_protein": (is_protein_source, d.picked_protein),
        "entrapment": (has_entrapment, lambda ids: d.entrapment(ids, alphas, s.seed)),
        "entrapment_curve": (has_entrapment, lambda ids: d.entrapment_curve(ids, s.entrapment_max_fdr)),
        "entrapment_by_run": (lambda ids: ids.entrapment and ids.runs, lambda ids: d.entrapment_by_run(ids, alphas)),
        "entrapment_near_copies": (has_entrapment, lambda ids: d.entrapment_near_copies(ids, s.alpha, s.seed)),
        "entrapment_peptides": (has_entrapment, lambda ids: d.entrapment_peptides(ids, s.alpha)),
    }


def _with_named_settings(mains: Mapping[str, IdList], settings: AuditSettings) -> dict[str, IdList]:
    """The lists whose settings lack what `tool_version` or `database` gives, with that."""
    named = {name: one for name, one in (("version", settings.tool_version), ("database", settings.database)) if one}
    lacking = {name: ids for name, ids in mains.items() if named.keys() - ids.search_settings.keys()}
    return {name: replace(ids, search_settings={**named, **ids.search_settings}) for name, ids in lacking.items()}


def _settings_table(ids: IdList, as_read: Mapping[str, Any]) -> pd.DataFrame:
    sources = {
        name: ids.settings_source if name in as_read else say("checklist.source.parameter")
        for name in ids.search_settings
    }
    rows = [(name, str(value), sources[name]) for name, value in ids.search_settings.items()]
    return pd.DataFrame(rows, columns=["setting", "value", "source"])


def _stack(parts: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    if not (filled := {name: part for name, part in parts.items() if len(part)}):
        return pd.DataFrame(columns=["list", *next(iter(parts.values()), ())])
    table = pd.concat(filled.values(), ignore_index=True)
    table.insert(0, "list", np.repeat(np.array(list(filled), dtype=object), [len(part) for part in filled.values()]))
    return table


def _protein_source(lists: Mapping[str, IdList], input_name: str) -> IdList | None:
    """The list that `label_rules` and `picked_protein` count on: its own protein list, or else its main list."""
    own = [ids for ids in lists.values() if ids.input_name == input_name and ids.role == "claim" and ids.n_decoy]
    own = [ids for ids in own if ids.unit != "site"]
    for ids in sorted(own, key=lambda ids: ids.unit != "protein"):
        column = "proteins" if "proteins" in ids.table else "id" if ids.unit == "protein" else None
        # MaxQuant's msms.txt leaves its decoys' proteins empty, which would look like a protein FDR of 0.
        if column and ids[column][ids.is_decoy].notna().mean() > 0.5:
            return ids
    return None


def _described(ids: IdList, facts: Mapping[str, Any]) -> IdList:
    """The list with facts about its export that were not given when it was read."""
    options = check(ReadOptions, facts)
    if "decoys_per_target" in facts and options.decoys_per_target != ids.decoys_per_target:
        if ids.q_recomputed:
            raise InputError("decoys_per_target changes recomputed q-values, so give it to fdrkit.read.")
        ids = replace(ids, decoys_per_target=options.decoys_per_target)
    if "min_peptides" in facts:
        ids = replace(ids, min_peptides=options.min_peptides)
    if ceiling := options.q_max_export:
        # A collapsed list has other q-values than the rows that were cut.
        cut = cut_of(ids, ceiling) if not ids.is_collapsed else ceiling if ceiling < 1 else None
        ids = replace(ids, q_max_export=ceiling, cut_at=cut)
    elif options.filtered_on == "none":
        ids = replace(ids, cut_at=None)
    # What was inferred without these facts is inferred again with them.
    kept = {name: fact for name, fact in ids.stated.items() if fact.origin != "rows"}
    return replace(ids, stated={**kept, **given_by(options)})


def _relabelled(lists: Mapping[str, IdList], options: Mapping[str, Any]) -> dict[str, IdList]:
    bare = {name: replace(ids, entrapment=None) for name, ids in lists.items()}
    return label_entrapment(bare, check(EntrapmentOptions, options))


def _warnings(lists: Mapping[str, IdList], tables: Tables, settings: AuditSettings) -> tuple[str, ...]:
    found = []
    for ids in lists.values():
        notes = list(ids.notes)
        if len(ids.runs) > MOST_RUNS_PAIRED:
            notes.append(say("notes.many_runs", n=MOST_RUNS_PAIRED))
        if ids.cut_at and settings.alpha > ids.cut_at:
            notes.append(say("notes.export_cut", cut=stated(ids.cut_at), alpha=stated(settings.alpha)))
        found += [say("named", name=ids.input_name, text=note) if ids.input_name else note for note in notes]
    mains = main_lists(lists)
    found += [note for ids in mains.values() if ids.entrapment for note in ids.entrapment.notes]
    tail = tables["local_tail"]
    cut_off = tail["list"][tail["truncated"] & (tail["alpha"] == settings.alpha)]
    if settings.truncation == "warn_drop" and any(
        lists[name].n_decoy and lists[name] in mains.values() for name in cut_off
    ):
        found.append(say("notes.short_export", alpha=stated(settings.alpha)))
    return tuple(dict.fromkeys(found))
