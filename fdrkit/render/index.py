"""A batch's index page and CSV: each dataset's summary, those that stand out, and the failures."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fdrkit.analyses.summary import SUMMARY_COLUMNS
from fdrkit.core.bundled import ROOT
from fdrkit.core.codes import Floats, Mask
from fdrkit.core.pages import own_page
from fdrkit.core.words import verdict_word, without_paths
from fdrkit.errors import InputError, quoted
from fdrkit.files.exports import to_csv
from fdrkit.files.staging import whole_or_not_at_all
from fdrkit.render.job import Job
from fdrkit.render.worker import Outcome
from fdrkit.report import manifest

_COLUMNS = [
    "dataset", "status", "verdict", "simulated", "list", "alpha", "T_alpha", "D_alpha", "FDR_hat", "report", "summary",
    "error", "caution", "reason", *SUMMARY_COLUMNS[1:], "tool", "stands_out",
]  # fmt: skip
_MARK = b'<meta name="generator" content="fdrkit">'
# On each side. The median of three withstands another odd dataset among them, and stays close to a slow trend.
_NEIGHBOURS = 3
_FAR_RATIO = 2
# Small counts differ twofold by chance, so a gap must also be this many Poisson standard deviations.
_FAR_DEVIATIONS = 4


def check_destination(out: Path) -> None:
    for name, mark in (("index.html", _MARK), ("index.csv", ",".join(_COLUMNS[:3]).encode())):
        if (out / name).exists() and mark not in (out / name).read_bytes()[:1000]:
            raise InputError(f"{quoted(out, 200)} has an {name} that fdrkit did not write. Choose another --out.")


def write(out: Path, jobs: Mapping[str, Job], outcomes: Mapping[str, Outcome]) -> None:
    table = pd.DataFrame([_row(name, jobs[name], outcome) for name, outcome in outcomes.items()])
    table = table.reindex(columns=[*_COLUMNS, "word", "per_run", "severity", "headline"]).assign(stands_out=False)
    # Protein groups saturate, so a run that lost most of its precursors can keep over half of them.
    for _, alike in table.groupby(["tool", "unit", "alpha"]):
        counts = (alike[name].to_numpy(dtype=float) for name in ("n_passing", "per_run"))
        table.loc[alike.index, "stands_out"] = np.logical_or(*map(stands_out, counts))
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    page = own_page("render/templates/index.html", rows=rows, style=(ROOT / "style/report.css").read_text("utf-8"))
    out.mkdir(parents=True, exist_ok=True)
    for name, content in (("index.csv", to_csv(table[_COLUMNS])), ("index.html", page)):
        with whole_or_not_at_all(out / name) as file:
            file.write(content)


def stands_out(counts: Floats) -> Mask:
    """Which counts are far below, or far above, their neighbours on both sides. A lasting step is neither."""
    found = np.zeros(len(counts), dtype=bool)
    for at, count in enumerate(counts if len(counts) > 2 else ()):
        before, after = counts[max(at - _NEIGHBOURS, 0) : at], counts[at + 1 : at + 1 + _NEIGHBOURS]
        # With the count itself among them, the median of two neighbours is the nearer one.
        sides = [side if len(side) % 2 else [*side, count] for side in (before, after) if len(side)]
        levels = np.array([np.median(side) for side in sides])
        is_clear = np.abs(count - levels) > _FAR_DEVIATIONS * np.sqrt(np.maximum(count, levels))
        found[at] = any((is_clear & far).all() for far in (_FAR_RATIO * count < levels, count > _FAR_RATIO * levels))
    return found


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
