"""The end of a report: methods, references, the checks and flags in full, and the manifest."""

import numpy as np

import fdrkit
from fdrkit.analyses.audit import Audit
from fdrkit.analyses.notebooks import groups_of
from fdrkit.core.facts import BH_SOURCE, PEP_SOURCE
from fdrkit.core.lists import UNIT_NOUNS
from fdrkit.core.words import amount, percent, series, shortened, stated
from fdrkit.diagnostics.checks import CHECKS
from fdrkit.diagnostics.headline import raised
from fdrkit.readers.registry import TOOLS
from fdrkit.report import manifest as manifests
from fdrkit.report.document import Report
from fdrkit.report.sections.common import (
    OUTCOMES,
    accepted,
    at_alpha,
    expected_false,
    findings_of,
    in_sentence,
    role_label,
    shown_lists,
)
from fdrkit.report.sections.export import export_facts

REFERENCES = {
    "decoys": "Elias JE, Gygi SP (2007). Nature Methods 4:207. The target-decoy strategy.",
    "pi0": "Storey JD, Tibshirani R (2003). PNAS 100:9440. Q-values and π0.",
    "bh": "Benjamini Y, Hochberg Y (1995). Journal of the Royal Statistical Society B 57:289. The FDR.",
    "picked": "Savitski MM et al. (2015). Molecular & Cellular Proteomics 14:2394. Picked protein FDR.",
    "entrapment": "Wen B et al. (2025). Nature Methods 22:1454. Entrapment estimates.",
    "mixture": "Keller A et al. (2002). Analytical Chemistry 74:5383. Mixture models of match scores.",
    "limma": "Smyth GK (2004). Statistical Applications in Genetics and Molecular Biology 3:3. Moderated statistics.",
    "robust": "Phipson B et al. (2016). Annals of Applied Statistics 10:946. Robust moderation.",
    "rots": "Elo LL et al. (2008). IEEE/ACM Transactions on Computational Biology and Bioinformatics 5:423. ROTS.",
}
_LEVELS = {"psm": "PSM", "identification": "Not stated"}


def references(report: Report, *keys: str) -> None:
    report.heading("References", 3)
    report.bullets([REFERENCES[key] for key in keys])


def methods(report: Report, audit: Audit) -> None:
    """A paragraph for a manuscript, each list's definition, and references."""
    report.heading("Methods for a manuscript")
    report.text("Square brackets mark what the file does not say.")
    report.box(_paragraph(report, audit))
    cells = []
    for name, ids in shown_lists(audit).items():
        row = at_alpha(audit, "headline", name)
        level = _LEVELS.get(ids.unit, ids.unit.capitalize()) + " (comparison)" * (ids.role == "contrast")
        scope = "Each run" if ids.scope == "run" or name.endswith("min_run_q") else "All runs"
        threshold = stated(audit.settings.alpha)
        level = f"{ids.input_name}: " * bool(ids.input_name) + level
        cells.append([level, scope, ids.q_source, threshold, amount(row["T_alpha"]), expected_false(ids, row)])
    report.table(
        "How each list is defined.",
        ["Level", "Scope", "q-value column", "Threshold", "Accepted", "Expected false"],
        cells,
    )
    if any(ids.q_source != BH_SOURCE for ids in audit.lists.values()):
        export_facts(report, audit)
    cited_by = {"bh": "p_calibration", "pi0": "p_calibration", "picked": "proteins"}
    cited = [key for key, figure in cited_by.items() if figure in report.captions]
    references(report, "decoys", *cited, *["entrapment"] * any(ids.entrapment for ids in audit.lists.values()))


def _paragraph(report: Report, audit: Audit) -> str:
    alpha, sentences = stated(audit.settings.alpha), ["The data are simulated."] * report.is_simulated
    for name, ids in audit.mains.items():
        row = at_alpha(audit, "headline", name)
        if ids.q_source == BH_SOURCE:
            sentences.append(
                "P-values from [test] were adjusted by Benjamini-Hochberg, and "
                f"{amount(row['T_alpha'])} of {ids.n_target:,} passed at {alpha}."
            )
            continue
        tool = "[search engine]" if TOOLS[ids.tool].is_format else TOOLS[ids.tool].title
        recount = f"q-values recomputed from {ids.score_source or 'the scores'} and the decoys"
        source = (
            f"the {PEP_SOURCE}"
            if ids.q_source == PEP_SOURCE
            else recount
            if ids.q_recomputed
            else f"the column {ids.q_source}"
        )
        sentences.append(
            f"Results of {tool} [version], searched against [database] with "
            "[how decoys were made], were filtered at an FDR "
            f"of {alpha} {'within each run' if ids.scope == 'run' else 'over all runs'} using {source}, which accepted "
            f"{accepted(ids, row['T_alpha'])}."
        )
        if ids.counts_errors and row["T_alpha"]:
            sentences.append(
                f"From the decoys, the expected number of false ones (95% range) is {expected_false(ids, row)}."
            )
        higher = [
            one for one in audit.rows("error_by_level", name)[1:].itertuples() if one.basis in ("decoys", "q_values")
        ]
        if higher:
            rates = (
                f"{percent(one.fdr_lo)} to {percent(one.fdr_hi)}" if not one.fdr > 0 else percent(one.fdr)
                for one in higher
            )
            held = series(
                [
                    f"{amount(one.n_accepted)} {UNIT_NOUNS[one.unit]} ({rate})"
                    for one, rate in zip(higher, rates, strict=True)
                ]
            )
            basis = "the decoys" if higher[0].basis == "decoys" else "the q-values alone"
            sentences.append(f"They amount to {held}, where the FDR in brackets is estimated from {basis}.")
        if ids.entrapment and (hits := at_alpha(audit, "entrapment", name))["n_entrapment"]:
            bound, low, high = (percent(hits[f"lower_bound_{part}"]) for part in ("fdp", "lo", "hi"))
            sentences.append(
                f"Entrapment put a lower bound of {bound} on the false share (95% interval {low} to {high})."
            )
    checks = audit.rows("checks", *audit.claims)
    alerts = set(checks["check"][checks["outcome"] == "alert"])
    cautions = set(checks["check"][checks["caution"]]) - alerts
    passes = set(checks["check"][checks["outcome"] == "pass"]) - alerts - cautions
    outcomes = {
        "raised an alert on": alerts,
        "advised caution on": cautions,
        "raised no alert on": passes,
        "reached no conclusion on": set(CHECKS) - alerts - cautions - passes,
    }
    clauses = [
        f"{verb} {series([in_sentence(check.title) for name, check in CHECKS.items() if name in found])}"
        for verb, found in outcomes.items()
        if found
    ]
    return " ".join([*sentences, f"An audit with fdrkit {fdrkit.__version__} {'; it '.join(clauses)}."])


def checks_in_detail(report: Report, audit: Audit) -> None:
    """The checks that each claim's first-page summary leaves out."""
    ran = [found for found in findings_of(audit, audit.claims) if not np.isnan(found.finding.evidence.value)]
    if len(audit.claims) < 2 or not ran:
        return
    report.heading("Appendix: every check")
    cells = [[audit.lists[name].label, check.title, OUTCOMES[one.status], one.sentence] for name, check, one in ran]
    report.table("The checks that had something to count.", ["List", "Check", "Outcome", "Reason"], cells)


def flags(report: Report, audit: Audit) -> None:
    """diagFDR's rules of thumb, for comparison."""
    rows = [row for row in audit.tables["headline"].to_dict("records") if row["status"] != "NA"]
    if not rows:
        return

    report.heading("Appendix: diagFDR's flags")
    report.text(
        "These rules of thumb also fire on sound lists that are merely small, so they do not enter the verdict."
    )
    cells = [
        [role_label(audit.lists[row["list"]]), raised(row, "PROBLEM") or "none", raised(row, "CAUTION") or "none"]
        for row in rows
    ]
    report.table("Flags raised.", ["List", "Problems", "Cautions"], cells)


def manifest(report: Report) -> None:
    """The inputs with their hashes, dropped rows, changed parameters and versions."""
    report.heading("Manifest")
    cells = [[shortened(file["name"], 120), f"{file['bytes']:,}", file["sha256"][:16]] for file in report.input_files]
    report.table("Inputs. manifest.json has the whole hashes.", ["File", "Bytes", "SHA-256 begins"], cells)
    defaults = {
        name: field.default for group in groups_of(report.notebook) for name, field in group.model_fields.items()
    }
    changed = [
        f"{name} = {value}"
        for name, value in manifests.public(report.parameters).items()
        if name not in ("inputs", "notebook", "title", "seed") and value != defaults[name]
    ]
    lists = report.facts["lists"].values()
    dropped = [f"{count:,} from {ids['label']} ({reason})" for ids in lists for reason, count in ids["dropped"].items()]
    labels = sorted({ids["decoy_source"] for ids in lists if ids["n_decoy"]})
    items = {
        "Verdict, as in the tables:": report.facts["verdict"],
        "Decoys were recognised by:": "; ".join(labels),
        "Rows dropped:": "; ".join(dropped) or "none" * bool(lists),
        "Parameters:": "; ".join([*changed, f"seed = {report.settings.seed}", "the rest are defaults"]),
        "Versions:": ", ".join(f"{name} {version}" for name, version in manifests.versions().items()),
        "To check this report:": "fdrkit verify REPORT_FOLDER --inputs FOLDER_WITH_THE_INPUTS",
    }
    report.bullets([(lead, text) for lead, text in items.items() if text])
