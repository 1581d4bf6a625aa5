"""A batch's index page and CSV: each dataset's summary, those that stand out, and the failures."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.analyses.summary import SUMMARY_COLUMNS
from fdrkit.core.bundled import ROOT
from fdrkit.core.pages import own_page
from fdrkit.core.words import distinct_labels, verdict_word, without_paths
from fdrkit.errors import InputError, quoted
from fdrkit.experiment.names import natural_order
from fdrkit.files.exports import to_csv
from fdrkit.files.staging import whole_or_not_at_all
from fdrkit.render.job import Job
from fdrkit.render.standing_out import stands_out
from fdrkit.render.worker import Outcome
from fdrkit.report import manifest

_COLUMNS = [
    "dataset", "status", "verdict", "simulated", "list", "alpha", "T_alpha", "D_alpha", "FDR_hat", "report", "summary",
    "error", "caution", "reason", *SUMMARY_COLUMNS[1:], "tool", "stands_out",
]  # fmt: skip
_MARK = b'<meta name="generator" content="fdrkit">'
# So many upright names fit side by side on a phone.
_MOST_LABELS = 20
_LABEL_LENGTH = 18


def check_destination(out: Path) -> None:
    for name, mark in (("index.html", _MARK), ("index.csv", ",".join(_COLUMNS[:3]).encode())):
        if (out / name).exists() and mark not in (out / name).read_bytes()[:1000]:
            raise InputError(f"{quoted(out, 200)} has an {name} that fdrkit did not write. Choose another --out.")


def write(out: Path, jobs: Mapping[str, Job], outcomes: Mapping[str, Outcome]) -> None:
    table = pd.DataFrame([_row(name, jobs[name], outcomes[name]) for name in in_counting_order(outcomes)])
    table = table.reindex(columns=[*_COLUMNS, "word", "per_run", "severity", "headline"]).assign(stands_out=False)
    # Protein groups saturate, so a run that lost most of its precursors can keep over half of them.
    for _, alike in table.groupby(["tool", "unit", "alpha"]):
        counts = (alike[name].to_numpy(dtype=float) for name in ("n_passing", "per_run"))
        table.loc[alike.index, "stands_out"] = np.logical_or(*map(stands_out, counts))
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    labels = _chart_labels([row["dataset"] for row in rows if row["recommendation"]])
    style = (ROOT / "style/report.css").read_text("utf-8")
    page = own_page("render/templates/index.html", rows=rows, labels=labels, style=style)
    out.mkdir(parents=True, exist_ok=True)
    for name, content in (("index.csv", to_csv(table[_COLUMNS])), ("index.html", page)):
        with whole_or_not_at_all(out / name) as file:
            file.write(content)


def in_counting_order(names: Iterable[str]) -> list[str]:
    """Names that follow the alphabet, as a pattern's matches do, with day2 before day10. Any other order is kept."""
    stretches: list[list[str]] = []
    for name in names:
        if stretches and stretches[-1][-1] < name:
            stretches[-1].append(name)
        else:
            stretches.append([name])
    return [name for stretch in stretches for name in sorted(stretch, key=natural_order)]


def _chart_labels(names: list[str]) -> dict[str, str]:
    """Short names for evenly spaced datasets, as many as fit."""
    step = max(math.ceil(len(names) / _MOST_LABELS), 1)
    return dict(zip(names[::step], distinct_labels(names, _LABEL_LENGTH)[::step], strict=True)) if names else {}


def _row(name: str, job: Job, outcome: Outcome) -> dict[str, Any]:
    if outcome["status"] == "failed":
        error = outcome["error"]
        for path in manifest.files_of(job.parameters):
            error = error.replace(str(path), path.name)
        return {"dataset": name, "status": "failed", "error": " ".join(without_paths(error).split())}
    record = outcome["manifest"]
    worst = (one for one in record.get("summaries", ()) if one["recommendation"] == record["recommendation"])
    summary = next(worst, {"list": next(iter(record["lists"]), None)})
    main = record["lists"].get(summary["list"], {})
    page = next(file for file in ("report.html", "report.pdf", "README.md") if file in record["outputs"])
    return {
        "dataset": name,
        "status": outcome["status"],
        **summary,
        **{column: main.get(column) for column in ("T_alpha", "D_alpha", "FDR_hat", "tool")},
        **{column: record.get(column) for column in ("verdict", "simulated")},
        "alpha": record["parameters"].get("alpha"),
        "caution": record.get("caution", False),
        "reason": " ".join(record.get("faults", ())),
        "report": f"{name}/{page}",
        "summary": next(iter(record["summary"]), ""),
        "word": record["verdict"] and verdict_word(record["verdict"], record.get("caution", False)),
        "severity": record.get("severity"),
        # A study's tables are filtered already, so its own headline stands for the recommendation.
        "headline": record.get("headline") if record.get("analysis") == "study" else None,
        "per_run": main.get("T_alpha", np.nan) / (summary.get("n_runs") or 1),
    }
