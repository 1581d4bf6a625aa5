"""What to do next. No advice here is something that the user has already done."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from fdrkit.analyses.audit import Audit
from fdrkit.core.facts import BH_SOURCE
from fdrkit.core.lists import LEVEL_NOUNS, IdList
from fdrkit.core.units import LEVELS
from fdrkit.core.words import stated
from fdrkit.diagnostics.checks.equal_chance import TWO_READINGS
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.checks.subgroups import Subgroups
from fdrkit.readers.registry import TOOLS
from fdrkit.report import commands
from fdrkit.report.document import Report
from fdrkit.report.level_words import named
from fdrkit.report.sections.common import MOST_SHOWN, Found, findings_of
from fdrkit.report.sections.what_it_shows import is_misled, levels_to_filter, where_the_errors_are

_MOST_RUNS_NAMED = 6


class Step(NamedTuple):
    text: str
    command: Sequence[str] = ()


def next_steps(report: Report, audit: Audit) -> None:
    """The advice. Steps without a command share a paragraph."""
    steps = list({step.text: step for step in _steps(report, audit)}.values())
    steps = steps or [Step("Attach this report, and quote the level and scope with the threshold.")]
    if any(step.command for step in steps) and commands.lies_elsewhere(report):
        steps.append(Step("A report holds no absolute path, so add its folder to each file that a command names."))
    lead = "What to do next."
    for is_command, run in groupby(steps, lambda step: bool(step.command)):
        for step in run if is_command else [Step(" ".join(step.text for step in run))]:
            report.text((lead, step.text) if lead else step.text)
            lead = ""
            if step.command:
                report.command(step.command)


def _steps(report: Report, audit: Audit) -> Iterator[Step]:
    if all(ids.q_source == BH_SOURCE for ids in audit.mains.values()):
        yield Step("Check below that the large p-values are evenly spread; every FDR drawn from them assumes so.")
        return
    faults = findings_of(audit, audit.claims, Status.ALERT) + findings_of(audit, audit.claims, Status.CAUTION)
    for name, ids in list(audit.mains.items())[:MOST_SHOWN]:
        steps = [_remedy(report, audit, one) for one in faults if audit.lists[one.name].input_name == ids.input_name]
        # A filter rests on the decoys or the q-values, so it is no way out once those are shown to mislead.
        steps += [] if is_misled(audit, name) else _filtering(report, audit, name)
        if not steps and where_the_errors_are(audit, name):
            steps.append(Step("Where a conclusion rests on one protein, look at the peptides behind it first."))
        if len(audit.mains) > 1 and not any(step.command for step in steps):
            steps.append(Step("For a report on this search alone:", commands.on_input(report, ids, "audit")))
        yield from (Step(named(ids, step.text), step.command) for step in steps)
    for name, ids in audit.mains.items():
        yield from _exporting(ids)
        if not audit.rollups[name].level(audit.rollups[name].units[0]).error.n_accepted:
            yield Step("Search more spectra together, or rescore them, or state a looser FDR with the parameter alpha.")
    has_entrapment = any(ids.entrapment for ids in audit.mains.values())
    if not has_entrapment and all(one.check.name != "equal_chance" for one in faults):
        yield Step(
            "For evidence that rests on no decoys, search again with an entrapment database, which fdrkit entrap "
            "builds."
        )


def _exporting(ids: IdList) -> Iterator[Step]:
    tool = TOOLS[ids.tool]
    if ids.recorded_filter:
        yield Step("Audit the file that this one was filtered from too, since that may hold decoys.")
    elif not (ids.n_decoy or tool.exports_decoys):
        yield Step(tool.export_advice)
    elif not (ids.n_decoy and ids.facts.is_complete):
        advice = [] if ids.n_decoy else [tool.export_advice]
        advice += [] if ids.facts.is_complete else [tool.uncut_advice]
        yield Step(f"For a fuller audit, export again. {' '.join(advice)}")


def _remedy(report: Report, audit: Audit, found: Found) -> Step:
    evidence, ids = found.finding.evidence, audit.lists[found.name]
    if found.finding.case is TWO_READINGS:
        return Step(
            "If you did not filter this export, say so and audit it again:",
            commands.on_input(report, ids, "audit", filtered_on="none"),
        )
    runs = [group.name for group in evidence.outliers if group.by == "run"] if isinstance(evidence, Subgroups) else []
    if not runs:
        return Step(found.check.remedy)
    text = f"Find out what went wrong, and leave {'that run' if len(runs) == 1 else 'those runs'} out"
    if len(runs) > _MOST_RUNS_NAMED or len(runs) == len(ids.runs) or any("," in run for run in runs):
        return Step(f"{text} with the parameter exclude_runs.")
    unwanted = (*report.parameters["exclude_runs"], *runs)
    return Step(f"{text}:", commands.on_input(report, ids, "audit", exclude_runs=unwanted))


def _filtering(report: Report, audit: Audit, name: str) -> list[Step]:
    ids, alpha = audit.lists[name], audit.settings.alpha
    levels = [level.unit for level in levels_to_filter(audit.rollups[name])]
    if not levels or not (files := commands.input_files(report, ids)):
        return []
    *lower, level = levels
    if ids.selection:
        # The command would filter the whole file.
        return [Step(f'To cut this subset down to a list that holds, use fdrkit.accepted(lists, level="{level}").')]
    # The rows of a level that has a file of its own keep that file's format.
    provenance = audit.rollups[name].level(level).ids.provenance
    first = next((path for path in files if path.name in provenance), files[0])
    ending = ".tsv" if TOOLS[ids.tool].is_xml else Path(first.name.removesuffix(".gz")).suffix or ".txt"
    search = re.sub(r"\W+", "_", ids.input_name).strip("_")
    out = f"{search}_{level}s_at_{100 * alpha:g}_percent{ending}".removeprefix("_")
    other = f" (for {LEVEL_NOUNS[lower[-1]]}, make the level {lower[-1]})" if lower else ""
    text = f"Before you report {LEVEL_NOUNS[level]} at {stated(alpha)}, cut your rows down to a list that holds{other}:"
    choice = ["--level", level] if level in LEVELS else []
    return [Step(text, [*commands.on_input(report, ids, "filter"), *choice, "--out", out])]
