"""The first page of a differential abundance report: what changed, by which method, and what vanished."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.core.words import amount, counted, shortened, stated
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.differential import Differential
from fdrkit.report import multiqc
from fdrkit.report.document import Report
from fdrkit.report.frames import Column, laid_out
from fdrkit.report.sections.common import byline, digits, panel, paragraph_of

_TOP = 15
_NAMED_IN_VOLCANO = 8
_ON_OFF_SHOWN = 5
# Real but unwanted differences, which no test can tell from biology, are mostly below this.
_SMALL_FOLD = 1.5


def differential_summary(report: Report, result: Differential) -> None:
    """How many features changed, the method with its reason, a volcano plot, and the on/off candidates.

    Parameters
    ----------
    report, result
        The report to write to, and what `fdrkit.limrots` returned.
    """
    table, level = result.tables["differential"], result.settings.q_threshold
    called = table["qvalue"] <= level
    change = f"change with {shortened(result.design.term, 60)}" if result.design.term else "differ"
    lead = f"{amount(called.sum())} of {amount(table['pvalue'].notna().sum())} features {change}"
    lead += f" at a q-value of {stated(level)}."
    alerts = [finding.sentence for finding in result.findings.values() if finding.status is Status.ALERT]
    warning = [("Alert.", f"Do not take these calls at face value. {' '.join(alerts)}")] if alerts else []
    byline(report, result.data.tool)
    report.heading("Result")
    details = paragraph_of(_split(result, called), _one_peptide(table[called]), direction(result))
    report.box((lead, details), *warning)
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
        "summary": [paragraph_of(lead, *map(" ".join, warning)), details, _method(result), *vanished],
        "faults": alerts,
        "steps": list(result.data.steps),
        "warnings": list(result.warnings),
    }


def direction(result: Differential) -> str:
    """What a fold change is."""
    design = result.design
    if design.term:
        several = " The test is of all the term's coefficients together." if design.n_group_columns > 1 else ""
        return f"Every fold change is log2 of {shortened(design.effect, 300)}.{several}"
    first, second = (shortened(level, 60) for level in design.levels[:2])
    group = shortened(design.group, 60)
    among = f" The test is for any difference among the {len(design.levels)} groups." if len(design.levels) > 2 else ""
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
    words = f"Of these, {up} {'is' if up == '1' else 'are'} higher in {first} and {down} in the other group."
    if small := int((changes.abs() < np.log2(_SMALL_FOLD)).sum()):
        words += (
            f" The change is under {_SMALL_FOLD}-fold for {amount(small)} of them, and run order or interference can "
            "cause as much."
        )
    return words


def _one_peptide(hits: pd.DataFrame) -> str:
    if "n_peptides" not in hits or hits.empty:
        return ""
    count = int((hits["n_peptides"] <= 1).sum())
    return f"{amount(count)} of the calls {'rests' if count == 1 else 'rest'} on one peptide."


def _method(result: Differential) -> str:
    if result.method == "limma":
        return f"limma with Benjamini-Hochberg, because {result.reason}."
    by_limma = (result.tables["differential_limma"]["BH.pvalue"] <= result.settings.q_threshold).sum()
    shift = " The samples were centred first, as the steps below say." if result.data.centre else ""
    guard = ""
    if result.is_weighted:
        guard = " The variances are unequal, so a call must also pass limma with the groups weighted."
    return f"LimROTS, because {result.reason}.{shift}{guard} Plain limma calls {amount(by_limma)} on the same matrix."


def _volcano(report: Report, result: Differential, called: pd.Series) -> None:
    table, design = result.tables["differential"], result.design
    top = table[called].nlargest(_NAMED_IN_VOLCANO, "statistics")
    labels = pd.Series([_short_name(row) for row in top.to_dict("records")], top.index, dtype=object)
    contrast = design.term or " minus ".join(shortened(name, 10) for name in design.levels[:2])
    caption = "Significance against the fold change. Called features are blue"
    if len(top):
        caption += ", and the top ones named"
    drawn = panel("volcano", table["corrected.logfc"], table["pvalue"], called, contrast=contrast, labels=labels)
    report.figure("volcano", f"{caption}.", drawn)


def _short_name(row: Mapping[Any, Any]) -> str:
    """The gene, or else the end of an accession such as sp|P02768|ALBU_HUMAN."""
    name = next(row[column] for column in ("gene", "id") if isinstance(row.get(column), str))
    return name.split(";")[0].rstrip("|").split("|")[-1]


def _feature(row: Any) -> str:
    name = next((name for column in ("gene", "name") if isinstance(name := getattr(row, column, None), str)), "")
    return f"{shortened(row.id, 32)} ({shortened(name, 20)})" if name else shortened(row.id, 32)


def _peptides(table: pd.DataFrame) -> dict[str, Column]:
    return {"Peptides": lambda row: digits(row.n_peptides, 6)} if "n_peptides" in table else {}


def _on_off(report: Report, result: Differential) -> list[str]:
    """Returns its finding, if it has one."""
    table = result.tables["differential_on_off"]
    if table.empty:
        return []
    subject = f"{counted(len(table), 'feature')} {'is' if len(table) == 1 else 'are'}"
    finding = f"{subject} in every sample of one group, and in too few of another to test."
    columns: dict[str, Column] = {
        "Feature": _feature,
        "Present in": lambda row: shortened(row.present_in, 30),
        "Absent or rare in": lambda row: shortened(row.absent_in, 30),
        "Mean log2": lambda row: f"{row.mean:.1f}",
        **_peptides(table),
    }
    report.text(("On or off.", f"{finding} They have no q-value: a faint feature can vanish by chance."))
    report.table(
        "The most abundant on/off candidates.", *laid_out(table[:_ON_OFF_SHOWN], columns), "differential_on_off"
    )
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
    """The features with the largest statistics, with their peptides and with plain limma beside them.

    Parameters
    ----------
    report, result
        The report to write to, and what `fdrkit.limrots` returned.
    """
    table = result.tables["differential"].assign(limma=result.tables["differential_limma"]["BH.pvalue"])
    columns: dict[str, Column] = {
        "Feature": _feature,
        **_peptides(table),
        "log2 fold change": "corrected.logfc",
        "Statistic": lambda row: digits(row.statistics),
        "q-value": lambda row: digits(row.qvalue, 2),
    }
    if result.method != "limma":
        columns["limma, adjusted p"] = lambda row: digits(row.limma, 2)
    report.heading("Top features")
    report.table(direction(result), *laid_out(table.nlargest(_TOP, "statistics"), columns), "differential")
