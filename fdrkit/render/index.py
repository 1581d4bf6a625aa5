"""A batch's index page and CSV: verdicts and headline figures side by side, and the failures."""

from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from fdrkit.core.errors import InputError, quoted
from fdrkit.core.words import amount, counted, estimated, stated, verdict_word, without_paths
from fdrkit.render.job import Job
from fdrkit.render.worker import Outcome
from fdrkit.report import manifest
from fdrkit.report.paths import ROOT

_COLUMNS = [
    "dataset",
    "status",
    "verdict",
    "simulated",
    "list",
    "alpha",
    "T_alpha",
    "D_alpha",
    "FDR_hat",
    "report",
    "summary",
    "error",
    "caution",
    "reason",
]
_MARK = '<meta name="generator" content="fdrkit">'
_CLASSES = {"Alert": "alert", "Caution": "caution", "No alert": "passed", "Not evaluable": "unknown"}


def check_destination(out: Path) -> None:
    for name, mark in (("index.html", _MARK), ("index.csv", ",".join(_COLUMNS[:3]))):
        if (out / name).exists() and mark.encode() not in (out / name).read_bytes()[:1000]:
            raise InputError(f"{quoted(out, 200)} has an {name} that fdrkit did not write. Choose another --out.")


def write(out: Path, jobs: Mapping[str, Job], outcomes: Mapping[str, Outcome]) -> None:
    import pandas as pd

    from fdrkit.files.copying import whole_or_not_at_all
    from fdrkit.report.exports import to_csv

    rows = [_row(name, jobs[name], outcome) for name, outcome in outcomes.items()]
    out.mkdir(parents=True, exist_ok=True)
    for name, content in (
        ("index.csv", to_csv(pd.DataFrame(rows, columns=_COLUMNS))),
        ("index.html", _page(rows).encode(errors="replace")),
    ):
        with whole_or_not_at_all(out / name) as file:
            file.write(content)


def _row(name: str, job: Job, outcome: Outcome) -> dict[str, Any]:
    if outcome["status"] == "failed":
        error = outcome["error"]
        for path in manifest.files_of(job.parameters):
            error = error.replace(str(path), path.name)
        return {"dataset": name, "status": "failed", "error": " ".join(without_paths(error).split())}
    record = outcome["manifest"]
    first = next(iter(record["lists"]), None)
    main = record["lists"].get(first, {})
    page = next(file for file in ("report.html", "report.pdf", "README.md") if file in record["outputs"])
    figures = {column: main.get(column) for column in ("T_alpha", "D_alpha", "FDR_hat")}
    facts = {"verdict": record["verdict"], "simulated": record["simulated"], "alpha": record["parameters"].get("alpha")}
    facts |= {"caution": record.get("caution", False), "reason": " ".join(record.get("faults", ()))}
    texts = {"report": f"{name}/{page}", "summary": next(iter(record["summary"]), ""), "label": main.get("label", "")}
    return {"dataset": name, "status": outcome["status"], "list": first, **facts, **figures, **texts}


def _page(rows: list[dict[str, Any]]) -> str:
    failures = [row for row in rows if row["status"] == "failed"]
    reports = [row for row in rows if row["status"] != "failed"]
    alerts = sum(row["verdict"] == "ALERT" for row in reports)
    body = [
        "<h1>FDR audits</h1>",
        f"<p>{counted(len(reports), 'report')}, {alerts} with an alert. {counted(len(failures), 'dataset')} failed. "
        "The figures are those of each dataset's main list; a verdict covers all its lists.</p>",
    ]
    if failures:
        items = "".join(
            f"<li><strong>{escape(row['dataset'])}</strong>: {escape(row['error'])}</li>" for row in failures
        )
        body.append(f'<div class="box alert"><p><strong>Failed</strong></p><ul>{items}</ul></div>')
    headings = "".join(
        f"<th>{text}</th>"
        for text in ("Dataset", "Verdict", "List", "Stated FDR", "Targets", "Decoys", "Estimated FDR")
    )
    body.append(f'<div class="table-block"><table><tr>{headings}</tr>{"".join(map(_table_row, reports))}</table></div>')
    style = (ROOT / "style" / "report.css").read_text(
        encoding="utf-8"
    ) + "body { left: 0; max-width: 62rem; } th { text-align: left; } td:first-child { width: 36%; }"
    head = f'<meta charset="utf-8">{_MARK}<meta name="viewport" content="width=device-width"><title>FDR audits</title>'
    return "\n".join(
        [
            "<!DOCTYPE html>",
            f'<html lang="en"><head>{head}<style>{style}</style></head><body>',
            *body,
            "</body></html>\n",
        ]
    )


def _table_row(row: dict[str, Any]) -> str:
    anchor = f'<a class="long" href="{quote(row["report"])}">{escape(row["dataset"])}</a>'
    link = f"<td>{anchor} (simulated)</td>" if row["simulated"] else f"<td>{anchor}</td>"
    if row["verdict"] is None:
        return f'<tr>{link}<td colspan="6">{escape(row["summary"])}</td></tr>'
    word = verdict_word(row["verdict"], row["caution"])
    start = f'<tr>{link}<td><span class="{_CLASSES[word]}">{word}</span></td>'
    if row["T_alpha"] is None:
        return f'{start}<td colspan="5">{escape(row["summary"])}</td></tr>'
    decoys = "–" if row["FDR_hat"] is None else amount(row["D_alpha"])
    cells = [
        row["label"],
        stated(row["alpha"]),
        amount(row["T_alpha"]),
        decoys,
        estimated(row["FDR_hat"]),
    ]
    reason = f'<tr><td></td><td colspan="6" class="caption">{escape(row["reason"])}</td></tr>' if row["reason"] else ""
    return f"{start}{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>{reason}"
