"""The sections on the calibration of p-values, and the share of true nulls."""

from collections.abc import Mapping

import pandas as pd

from fdrkit.analyses.audit import Audit
from fdrkit.core.messages import say
from fdrkit.core.words import numbered
from fdrkit.diagnostics.pi0 import TITLES
from fdrkit.diagnostics.pvalues import are_nulls_even
from fdrkit.differential import Differential
from fdrkit.report.contents.section import Figure, Section, panel, section, with_labels
from fdrkit.report.notebook_parameters import NotebookParameters
from fdrkit.report.results import MOST_SHOWN

# With fewer decoys for each target, the export was filtered, and p-values drawn from them say nothing.
_FEWEST_DECOYS_FOR_EACH = 0.03


@section
def p_values(given: NotebookParameters, result: Audit) -> Section:
    fewest = max(result.settings.min_n_calibration, 1)
    lists, figures = list[dict[str, object]](), dict[str, Figure]()
    for name, ids in result.mains.items():
        is_cut = ids.p_from_decoys and ids.n_decoy < _FEWEST_DECOYS_FOR_EACH * ids.n_target
        if ids.sorted_p.size >= fewest and not is_cut and len(lists) < MOST_SHOWN // 2:
            one = _calibration({table: result.rows(table, name) for table in result.tables}, len(lists) + 1)
            from_decoys = ids.p_from_decoys or ids.p_source == "decoy_ecdf"
            lists.append({**one.values, "name": ids.input_name, "from_decoys": from_decoys})
            if from_decoys:
                lists[-1]["spread"] = say("p_values.from_decoys")
            first, second = one.figures
            figures |= {first: one.figures[first]._replace(subject=name), second: one.figures[second]}
    return Section({"lists": lists, "fewest": fewest}, figures)


@section
def differential_p_values(given: NotebookParameters, result: Differential) -> Section:
    one = _calibration(result.tables, 1)
    return Section({"lists": [{**one.values, "name": "", "from_decoys": False}]}, one.figures)


def _calibration(tables: Mapping[str, pd.DataFrame], number: int) -> Section:
    """One list's p-value tables. The details are of its largest stratum."""
    headline = tables["bh_headline"].loc[tables["bh_headline"]["m"].idxmax()]
    ecdf, estimators = (
        tables[name][tables[name]["stratum"] == headline["stratum"]]
        for name in ("p_calibration_ecdf", "pi0_estimators")
    )
    pi0 = estimators.pivot(index="method", columns="subset", values="pi0")
    own = pi0["target" if "target" in pi0 else "all"]
    pi0 = pi0.reindex(index=list(TITLES), columns=["all", "target", "decoy"]).assign(method=list(TITLES.values()))
    spread = tables["p_distribution"]
    panels = [
        panel("distribution", spread[spread["scale"] == "plain"], label=say("figure.p_value")),
        panel("distribution", spread[spread["scale"] == "neglog10"], label=say("figure.log_p")),
    ]
    if has_curves := bool(ecdf["Fhat"].notna().any() and pi0["all"].notna().any()):
        panels += [panel("ecdf_excess", tables["p_calibration_ecdf"]), panel("calibration_plot", ecdf, estimators)]
    optional = (
        ("pi0_by_lambda", "pi0_storey", "pi0_hat"),
        ("fdr_curve", "fdr_curve", "FDR_hat"),
        ("bh_elasticity", "bh_elasticity", "R_alpha_perturbed"),
    )
    drawn = {plot: panel(plot, tables[table]) for plot, table, column in optional if (tables[table][column] > 0).any()}
    figures = {
        numbered("p_calibration", number): Figure(panels, 1),
        numbered("p_fdr", number): Figure([*drawn.values()], 1),
    }
    values = {**headline, "is_stratified": len(tables["bh_headline"]) > 1, "is_even": are_nulls_even(ecdf)}
    values["spread"] = say(
        {None: "p_values.too_few", True: "p_values.even", False: "p_values.uneven"}[values["is_even"]]
    )
    values |= {"estimators": pi0, "pi0": {"low": own.min(), "high": own.max(), "median": own.dropna().median()}}
    return Section(values | {"figures": list(figures), "has_curves": has_curves, "panels": list(drawn)}, figures)


@section
def p_value_strata(given: NotebookParameters, result: Audit) -> Section:
    table, keys = result.tables["bh_headline"], ["list", "stratum"]
    if len(table):
        table = with_labels(result, table.merge(result.tables["pi0_storey_summary"][[*keys, "median_pi0"]], on=keys))
    return Section({"rows": table, "fewest": result.settings.min_n_storey})
