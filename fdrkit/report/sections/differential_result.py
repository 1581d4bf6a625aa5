"""The first page of a differential abundance report: what changed, by which method, and what vanished."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.words import amount, counted, shortened, stated
from fdrkit.differential import Differential
from fdrkit.report import multiqc
from fdrkit.report.document import Report
from fdrkit.report.sections.common import byline, digits, panel

_TOP = 15
_NAMED_IN_VOLCANO = 8
_ON_OFF_SHOWN = 5
# Real but unwanted differences, which no test can tell from biology, are mostly below this.
_SMALL_FOLD = 1.5


def differential_summary(report: Report, result: Differential) -> None:
    """How many features changed, the method with its reason, a volcano plot, and the on/off candidates."""
    table, level = result.tables["differential"], result.settings.q_threshold
    called = table["qvalue"] <= level
    change = f"change with {shortened(result.design.term, 60)}" if result.design.term else "differ"
    lead = f"{amount(called.sum())} of {amount(table['pvalue'].notna().sum())} features {change}"
    lead += f" at a q-value of {stated(level)}."
    alerts = list(result.tables["design_checks"].query("outcome == 'alert'")["reason"])
    warning = f"Do not take these calls at face value. {' '.join(alerts)}"
    byline(report, result.data.tool)
    report.heading("Result")
    details = " ".join(filter(None, (_split(result, called), _one_peptide(table[called]), direction(result))))
    report.box((lead, details), *[("Alert.", warning)] * bool(alerts))
    report.text(("Method.", _method(result)))
    _volcano(report, result, called)
    vanished = _on_off(report, result)
    _contrasts(report, result)
    report.bullets(list(result.data.steps), "From the table to the matrix")
    report.bullets([note for note in result.warnings if note not in alerts], "Notes on the input")
    counts = {"samples": len(result.data.sheet), "tested": table["pvalue"].notna().sum(), "called": called.sum()}
    report.overview = {"": multiqc.row(result.verdict, False, **counts)}
    report.facts |= {
        "verdict": result.verdict,
        "summary": [lead + f" Alert. {warning}" * bool(alerts), details, _method(result), *vanished],
        "faults": alerts,
        "steps": list(result.data.steps),
        "warnings": list(result.warnings),
    }


def direction(result: Differential) -> str:
    """What a fold change is."""
    design = result.design
    if design.term:
        several = " The test is of all the term's coefficients together." * (design.n_group_columns > 1)
        return f"Every fold change is log2 of {shortened(design.effect, 300)}.{several}"
    first, second = (shortened(level, 60) for level in design.levels[:2])
    group = shortened(design.group, 60)
    among = f" The test is for any difference among the {len(design.levels)} groups." * (len(design.levels) > 2)
    return (
        f"Every fold change is log2 of {group} {first} minus {group} {second}: positive means higher in {group} "
        f"{first}.{among}"
    )


def _split(result: Differential, called: pd.Series) -> str:
    if result.design.term or len(result.design.levels) > 2 or not called.any():
        return ""
    changes = result.tables["differential"]["corrected.logfc"][called]
    first = f"{shortened(result.design.group, 60)} {shortened(result.design.levels[0], 60)}"
    up, down = (amount((sign * changes > 0).sum()) for sign in (1, -1))
    small = int((changes.abs() < np.log2(_SMALL_FOLD)).sum())
    caution = (
        f" The change is under {_SMALL_FOLD}-fold for {amount(small)} of them, and run order or interference can cause "
        "as much."
    )
    return (
        f"Of these, {up} {'is' if up == '1' else 'are'} higher in {first} and {down} in the other group."
        + caution * bool(small)
    )


def _one_peptide(hits: pd.DataFrame) -> str:
    if "n_peptides" not in hits or hits.empty:
        return ""
    count = int((hits["n_peptides"] <= 1).sum())
    return f"{amount(count)} of the calls rest{'s' * (count == 1)} on one peptide."


def _method(result: Differential) -> str:
    if result.method == "limma":
        return f"limma with Benjamini-Hochberg, because {result.reason}."
    by_limma = (result.tables["differential_limma"]["BH.pvalue"] <= result.settings.q_threshold).sum()
    shift = " The samples were centred first, as the steps below say." * bool(result.data.centre)
    guard = " The variances are unequal, so a call must also pass limma with the groups weighted." * result.is_weighted
    return f"LimROTS, because {result.reason}.{shift}{guard} Plain limma calls {amount(by_limma)} on the same matrix."


def _volcano(report: Report, result: Differential, called: pd.Series) -> None:
    table, design = result.tables["differential"], result.design
    top = table[called].nlargest(_NAMED_IN_VOLCANO, "statistics")
    labels = pd.Series([_short_name(row) for row in top.to_dict("records")], top.index, dtype=object)
    contrast = design.term or " minus ".join(shortened(name, 10) for name in design.levels[:2])
    caption = "Significance against the fold change. Called features are blue" + ", and the top ones named" * bool(
        len(top)
    )
    drawn = panel("volcano", table["corrected.logfc"], table["pvalue"], called, contrast=contrast, labels=labels)
    report.figure("volcano", f"{caption}.", drawn)


def _short_name(row: Mapping[Any, Any]) -> str:
    """The gene, or else the end of an accession such as sp|P02768|ALBU_HUMAN."""
    name = next(row[column] for column in ("gene", "id") if isinstance(row.get(column), str))
    return name.split(";")[0].rstrip("|").split("|")[-1]


def _feature(row: Mapping[Any, Any]) -> str:
    name = next((row[column] for column in ("gene", "name") if isinstance(row.get(column), str)), "")
    return shortened(row["id"], 32) + f" ({shortened(name, 20)})" * bool(name)


def _peptides(row: Mapping[Any, Any]) -> list[str]:
    return [digits(row["n_peptides"], 6)] if "n_peptides" in row else []


def _on_off(report: Report, result: Differential) -> list[str]:
    """Returns its finding, if it has one."""
    table = result.tables["differential_on_off"]
    if table.empty:
        return []
    subject = f"{counted(len(table), 'feature')} {'is' if len(table) == 1 else 'are'}"
    finding = f"{subject} in every sample of one group, and in too few of another to test."
    cells = [
        [
            _feature(row),
            *(shortened(row[groups], 30) for groups in ("present_in", "absent_in")),
            f"{row['mean']:.1f}",
            *_peptides(row),
        ]
        for row in table[:_ON_OFF_SHOWN].to_dict("records")
    ]
    report.text(("On or off.", f"{finding} They have no q-value: a faint feature can vanish by chance."))
    headings = ["Feature", "Present in", "Absent or rare in", "Mean log2", *["Peptides"] * ("n_peptides" in table)]
    report.table("The most abundant on/off candidates.", headings, cells, "differential_on_off")
    return [finding]


def _contrasts(report: Report, result: Differential) -> None:
    table, level = result.tables["differential_contrasts"], result.settings.q_threshold
    signs = np.sign(table["logfc"].astype(float)).where(table["qvalue"] <= level)
    marks = pd.DataFrame({"tested": table["qvalue"].notna(), "higher": signs == 1, "lower": signs == -1})
    cells = [
        [shortened(str(name), 80), *map(amount, counts)]
        for name, *counts in marks.groupby(table["contrast"], sort=False).sum().itertuples()
    ]
    caption = f"Each pair of groups by limma, at a q-value of {stated(level)} within the pair."
    headings = ["Contrast", "Tested", "Higher in the first", "Higher in the second"]
    report.table(caption, headings, cells, "differential_contrasts")


def top_features(report: Report, result: Differential) -> None:
    """The features with the largest statistics, with their peptides and with plain limma beside them."""
    table = result.tables["differential"].assign(limma=result.tables["differential_limma"]["BH.pvalue"])
    has_limma = result.method != "limma"
    cells = [
        [
            _feature(row),
            *_peptides(row),
            digits(row["corrected.logfc"]),
            digits(row["statistics"]),
            digits(row["qvalue"], 2),
            *[digits(row["limma"], 2)] * has_limma,
        ]
        for row in table.nlargest(_TOP, "statistics").to_dict("records")
    ]
    headings = ["Feature", *["Peptides"] * ("n_peptides" in table), "log2 fold change", "Statistic", "q-value"]
    report.heading("Top features")
    report.table(direction(result), [*headings, *["limma, adjusted p"] * has_limma], cells, "differential")
