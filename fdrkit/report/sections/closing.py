"""The end of a report: methods, references, the checks and flags in full, and the manifest."""

import numpy as np

from fdrkit.analyses.audit import Audit
from fdrkit.analyses.notebooks import groups_of
from fdrkit.core.facts import BH_SOURCE
from fdrkit.core.lists import LEVEL_NOUNS
from fdrkit.core.words import SIMULATED, amount, shortened, stated
from fdrkit.diagnostics.error_by_level import shown_levels
from fdrkit.diagnostics.headline import raised
from fdrkit.report import commands
from fdrkit.report import manifest as manifests
from fdrkit.report.document import Report
from fdrkit.report.level_words import expected_false, named, q_source_of
from fdrkit.report.sections.common import OUTCOMES, at_alpha, findings_of, role_label
from fdrkit.report.sections.export import export_facts
from fdrkit.report.sections.manuscript import paragraph
from fdrkit.rollup import ErrorRate

REFERENCES = {
    "decoys": "Elias JE, Gygi SP (2007). Nature Methods 4:207. The target-decoy strategy.",
    "pi0": "Storey JD, Tibshirani R (2003). PNAS 100:9440. Q-values and π0.",
    "bh": "Benjamini Y, Hochberg Y (1995). Journal of the Royal Statistical Society B 57:289. The FDR.",
    "picked": "Savitski MM et al. (2015). Molecular & Cellular Proteomics 14:2394. Picked protein FDR.",
    "groups": "The M, Samaras P, Kuster B, Wilhelm M (2022). Molecular & Cellular Proteomics 21:100437. Picked groups.",
    "entrapment": "Wen B et al. (2025). Nature Methods 22:1454. Entrapment estimates.",
    "mixture": "Keller A et al. (2002). Analytical Chemistry 74:5383. Mixture models of match scores.",
    "limma": "Smyth GK (2004). Statistical Applications in Genetics and Molecular Biology 3:3. Moderated statistics.",
    "limma_package": "Ritchie ME et al. (2015). Nucleic Acids Research 43:e47. limma.",
    "limrots": "Anwar AM, Jeba A, Lahti L, Coffey E (2025). Bioinformatics. LimROTS.",
    "robust": "Phipson B et al. (2016). Annals of Applied Statistics 10:946. Robust moderation.",
    "rots": "Elo LL et al. (2008). IEEE/ACM Transactions on Computational Biology and Bioinformatics 5:423. ROTS.",
}


def references(report: Report, *keys: str) -> None:
    report.heading("References", 3)
    report.bullets([REFERENCES[key] for key in keys])


def methods(report: Report, audit: Audit) -> None:
    """A paragraph for a manuscript, each list's definition, and references.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    report.heading("Methods for a manuscript")
    report.text("Square brackets mark what the file does not say.")
    simulated = [SIMULATED] if report.is_simulated else []
    report.box(*simulated, *(paragraph(audit, name) for name in audit.mains))
    report.table(
        f"The list that passes {stated(audit.settings.alpha)} at each level, whether or not you filtered there. Ranges "
        "are 95% ranges, and assume sound decoys.",
        ["Level", "Scope", "q-values", "Threshold", "Accepted", "Expected false"],
        [row for name in audit.mains for row in _definitions(audit, name)],
        source="error_after_filter",
    )
    if any(ids.q_source != BH_SOURCE for ids in audit.lists.values()):
        export_facts(report, audit)
    cited_by = {"bh": "p_calibration", "pi0": "p_calibration", "picked": "proteins"}
    cited = [key for key, figure in cited_by.items() if figure in report.captions]
    if audit.tables["protein_groups"]["is_decoy"].any():
        cited.append("groups")
    if any(ids.entrapment for ids in audit.lists.values()):
        cited.append("entrapment")
    references(report, "decoys", *cited)


def _definitions(audit: Audit, name: str) -> list[list[str]]:
    ids, threshold, rows = audit.lists[name], stated(audit.settings.alpha), []
    if ids.scope == "run" and len(ids.runs) > 1 and ids.unit != "psm":
        head = at_alpha(audit, "headline", name)
        error = ErrorRate(head["T_alpha"], audit.settings.alpha, basis="stated")
        if ids.counts_errors and head["T_alpha"]:
            error = ErrorRate(head["T_alpha"], head["FDR_hat"], head["fdp_lo"], head["fdp_hi"], "decoys")
        rows.append((f"{LEVEL_NOUNS[ids.unit]}, summed", "Each run", ids.q_source, error))
    for level in shown_levels(audit.rollups[name]):
        rows.append((LEVEL_NOUNS[level.unit], "All runs", q_source_of(level), level.error_if_filtered))
    return [
        [named(ids, noun.capitalize()), scope, source, threshold, amount(error.n_accepted), expected_false(error)]
        for noun, scope, source, error in rows
    ]


def checks_in_detail(report: Report, audit: Audit) -> None:
    """The checks that each claim's first-page summary leaves out.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
    ran = [found for found in findings_of(audit, audit.claims) if not np.isnan(found.finding.evidence.value)]
    if len(audit.claims) < 2 or not ran:
        return
    report.heading("Appendix: every check")
    cells = [[audit.lists[name].label, check.title, OUTCOMES[one.status], one.sentence] for name, check, one in ran]
    report.table(
        "The checks that had something to count.", ["List", "Check", "Outcome", "Reason"], cells, source="checks"
    )


def flags(report: Report, audit: Audit) -> None:
    """diagFDR's rules of thumb, for comparison.

    Parameters
    ----------
    report, audit
        The report to write to, and what `fdrkit.audit` returned.
    """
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
    report.table("Flags raised.", ["List", "Problems", "Cautions"], cells, source="headline")


def manifest(report: Report) -> None:
    """The inputs with their hashes, dropped rows, changed parameters and versions.

    Parameters
    ----------
    report
        The report to write to.
    """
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
        "Rows dropped:": ("; ".join(dropped) or "none") if lists else "",
        "Parameters:": "; ".join([*changed, f"seed = {report.settings.seed}", "the rest are defaults"]),
        "Versions:": ", ".join(f"{name} {version}" for name, version in manifests.versions().items()),
    }
    report.bullets([(lead, text) for lead, text in items.items() if text])
    if command := commands.verifying(report):
        report.text("To check this report against its inputs:")
        report.command(command)
    else:
        report.text("The README in this report's folder says how to check it against its inputs.")
