"""What to do next. No advice here is something that the user has already done."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from fdrkit.analyses.audit import Audit
from fdrkit.core.facts import BH_SOURCE
from fdrkit.core.lists import UNIT_NOUNS, IdList
from fdrkit.core.units import LEVELS
from fdrkit.core.words import stated
from fdrkit.diagnostics.checks.equal_chance import TWO_READINGS
from fdrkit.diagnostics.checks.finding import Status
from fdrkit.diagnostics.checks.subgroups import Groups
from fdrkit.parameters import DEFAULTS, EntrapmentOptions, ReadOptions
from fdrkit.readers.registry import TOOLS
from fdrkit.report import manifest
from fdrkit.report.document import Report
from fdrkit.report.sections.common import Found, findings_of
from fdrkit.report.sections.levels import highest_rate
from fdrkit.report.sections.scope import rejected_experiment_wide

_LONGEST_COMMAND = 400
_MOST_RUNS_NAMED = 6
# A level is worth filtering at once its error rate is this many times the stated one.
_WORTH_FILTERING = 1.3


class Step(NamedTuple):
    text: str
    command: Sequence[str] = ()


def next_steps(report: Report, audit: Audit) -> None:
    steps = list({step.text: step for step in _steps(report, audit)}.values())
    steps = steps or [Step("Attach this report, and quote the level and scope with the threshold.")]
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
    for found in faults:
        yield _remedy(report, audit, found)
    # A filter rests on the decoys or the q-values, so it is no way out once those are shown to mislead.
    misled = {
        found.name
        for found in faults
        if found.finding.status is Status.ALERT and found.check.name in ("equal_chance", "entrapment", "mass_error")
    }
    for name in [name for name in audit.mains if name not in misled][:2]:
        yield from _filtering(report, audit, name)
    for ids in audit.mains.values():
        tool = TOOLS[ids.tool]
        advice = [tool.export_advice] * (not ids.n_decoy) + [tool.uncut_advice] * (not ids.facts.is_complete)
        if not (ids.n_decoy or tool.exports_decoys):
            yield Step(tool.export_advice)
        elif advice:
            yield Step(f"For a fuller audit, export again. {' '.join(advice)}")
    if not any(ids.entrapment for ids in audit.mains.values()) and all(
        one.check.name != "equal_chance" for one in faults
    ):
        yield Step(
            "For evidence that rests on no decoys, search again with an entrapment database, which fdrkit entrap "
            "builds."
        )


def _remedy(report: Report, audit: Audit, found: Found) -> Step:
    evidence, ids = found.finding.evidence, audit.lists[found.name]
    if found.finding.case is TWO_READINGS:
        return Step(
            "If you did not filter this export, say so and audit it again:",
            _command(report, ids, "audit", filtered_on="none"),
        )
    runs = [group.name for group in evidence.outliers if group.by == "run"] if isinstance(evidence, Groups) else []
    if not runs:
        return Step(found.check.remedy)
    text = f"Find out what went wrong, and leave {'that run' if len(runs) == 1 else 'those runs'} out"
    if len(runs) > _MOST_RUNS_NAMED or any("," in run for run in runs):
        return Step(f"{text} with the parameter exclude_runs.")
    return Step(f"{text}:", _command(report, ids, "audit", exclude_runs=(*report.parameters["exclude_runs"], *runs)))


def _filtering(report: Report, audit: Audit, name: str) -> Iterator[Step]:
    ids, alpha = audit.lists[name], audit.settings.alpha
    rows = [row for row in audit.rows("error_by_level", name).itertuples() if row.n_accepted and row.unit in LEVELS]
    levels = [row.unit for row in rows if row.basis != "stated" and highest_rate(row) > _WORTH_FILTERING * alpha]
    if ids.scope == "run":
        # The rows of a run-wise list are not yet held to the tool's experiment-wide q-values.
        levels = [row.unit for row in rows if row.unit in levels or rejected_experiment_wide(audit, ids, row.unit)[1]]
    if not levels or not (files := _files(report, ids)):
        return
    *lower, level = levels
    first = Path(files[0].removesuffix(".gz"))
    out = f"{level}s_at_{100 * alpha:g}_percent{'.tsv' if TOOLS[ids.tool].is_xml else first.suffix or '.txt'}"
    other = f" (for {UNIT_NOUNS[lower[-1]]}, make the level {lower[-1]})" if lower else ""
    yield Step(
        f"Before you report {UNIT_NOUNS[level]} at {stated(alpha)}, cut your rows down to a list that holds "
        f"there{other}:",
        [*_command(report, ids, "filter"), "--level", level, "--out", out],
    )


def _command(report: Report, ids: IdList, verb: str, **changes: Any) -> list[str]:
    """The words that run a command on this input again, with the parameters that its reading needs."""
    given = manifest.public(report.parameters)
    own = given["inputs"].get(ids.input_name) if isinstance(given["inputs"], Mapping) else None
    given |= {**(own if isinstance(own, Mapping) else {}), **changes}
    groups = (ReadOptions, EntrapmentOptions) if verb == "audit" else (ReadOptions,)
    defaults = {
        "alpha": DEFAULTS.alpha,
        **{name: field.default for group in groups for name, field in group.model_fields.items()},
    }
    words = ["--tool", given["tool"]] if given.get("tool") else []
    for name, default in defaults.items():
        if (value := given.get(name, default)) != default and name != "seed":
            words += ["-p", name, ",".join(value) if isinstance(value, list | tuple) else str(value)]
    folder_of = report.choices.folder_of
    named = [name for name in _files(report, ids) if name not in folder_of]
    named += dict.fromkeys(folder_of[name] for name in _files(report, ids) if name in folder_of)
    files = [f"./{name}" if name.startswith("-") else name for name in named]
    if report.is_simulated or sum(map(len, files)) > _LONGEST_COMMAND or len(set(files)) < len(files):
        files = ["YOUR_FILES"]
    return ["fdrkit", verb, *files, *words]


def _files(report: Report, ids: IdList) -> list[str]:
    """The input's files by name alone, since a report holds no path. There are none for a DataFrame."""
    given = {path.name for path in manifest.files_of({"inputs": report.parameters["inputs"]})}
    return [name for name in ids.provenance if name in given]
