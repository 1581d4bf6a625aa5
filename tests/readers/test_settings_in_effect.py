"""A settings file holds more than took effect, and the report states only what did."""

import json

import numpy as np
import pytest

import fdrkit
from fdrkit import simulate

UNSPECIFIC, UNDIGESTED = "none (unspecific cleavage)", "none (no digestion)"
WORKFLOW = {
    "msfragger.run-msfragger": "true",
    "msfragger.num_enzyme_termini": "2",
    "msfragger.search_enzyme_name_1": "trypsin",
    "msfragger.search_enzyme_name_2": "null",
    "protein-prophet.run-protein-prophet": "true",
    "phi-report.run-report": "true",
    "phi-report.dont-use-prot-proph-file": "false",
    "phi-report.filter": "--sequential --prot 0.05",
    "quantitation.run-label-free-quant": "false",
    "ionquant.run-ionquant": "true",
    "ionquant.mbr": "1",
    "diann.run-dia-nn": "false",
}
NO_SEARCH, NO_PROPHET = {"msfragger.run-msfragger": "false"}, {"protein-prophet.run-protein-prophet": "false"}
IONQUANT, DIA = {"quantitation.run-label-free-quant": "true"}, {"diann.run-dia-nn": "true", "diann.mbr": "false"}


def workflow(changes, version="23.0"):
    lines = (f"{name}={value}" for name, value in (WORKFLOW | changes).items())
    return "\n".join([f"# FragPipe version {version}", *lines])


def enzyme(**changes):
    return {f"msfragger.search_enzyme_{name}": value for name, value in changes.items()}


def mqpar(*groups, used=()):
    indices = "".join(f"<int>{number}</int>" for number in used)
    text = "".join(
        f"<parameterGroup><enzymeModeFirstSearch>4</enzymeModeFirstSearch><enzymeMode>{mode}</enzymeMode>"
        f"<enzymes><string>{name}</string></enzymes></parameterGroup>"
        for name, mode in groups
    )
    return f"<MaxQuantParams><paramGroupIndices>{indices}</paramGroupIndices>{text}</MaxQuantParams>"


def diann(*lines):
    return "\n".join(["DIA-NN 2.2.0 Academia (Data-Independent Acquisition)", *lines, "2 files will be processed"])


def sage(**rule):
    return json.dumps({"version": "0.14", "database": {"fasta": "a.fasta", "enzyme": rule}})


def spectronaut(mode):
    return f"Spectronaut 19\n ├─ Enzymes / Cleavage Rules:\tTrypsin/P\n ├─ Digest Type:\t{mode}"


def mzid(*names, semi="0"):
    return "".join(f'<Enzyme semiSpecific="{semi}"><EnzymeName><cvParam name="{name}"/>' for name in names)


def pepxml(termini):
    return f'<sample_enzyme name="trypsin"><enzymatic_search_constraint min_number_termini="{termini}"/>'


@pytest.fixture
def settings(tmp_path):
    def read(text):
        (path := tmp_path / "settings").write_text(text, encoding="utf-8")
        return fdrkit.read_settings(path)

    return read


@pytest.mark.parametrize(
    ("changes", "version", "fdr"),
    [
        ({}, "23.0", 0.05),
        ({"phi-report.filter": "--prot=2e-2"}, "23.0", 0.02),
        ({"phi-report.filter": ""}, "23.0", 0.01),
        ({"phi-report.dont-use-prot-proph-file": "true"}, "23.0", 1),
        (NO_PROPHET, "23.0", 1),
        (NO_PROPHET | IONQUANT, "23.0", 1),
        (NO_PROPHET | NO_SEARCH, "23.0", None),
        ({"phi-report.run-report": "false"}, "23.0", None),
        (IONQUANT, "23.0", 0.01),
        (IONQUANT, "22.0", 0.05),
        (IONQUANT, "", None),
        (IONQUANT | {"ionquant.run-ionquant": "false"}, "23.0", 0.05),
    ],
)
def test_fragpipes_protein_fdr_is_the_one_that_it_applied(settings, changes, version, fdr):
    assert settings(workflow(changes, version)).get("protein_fdr") == fdr


def test_no_protein_filter_is_claimed_without_protein_prophet(tmp_path):
    simulate.write(simulate.search(3000).query("q <= 0.01"), "fragpipe", tmp_path)
    passing = []
    for changes in (NO_PROPHET, {"phi-report.filter": "--prot 1"}):
        (tmp_path / "fragpipe.workflow").write_text(workflow(changes))
        audit = fdrkit.audit(fdrkit.read(tmp_path))
        assert "protein" not in [one.level for one in audit.lists["psm"].filters]
        passing.append(audit.summaries["psm"].n_passing)
    assert passing[0] == passing[1]


ENZYMES = [
    (workflow({}), "trypsin"),
    (workflow(enzyme(name_2="gluc")), "trypsin and gluc"),
    (workflow(enzyme(name_2="argc", cut_2="")), "trypsin and argc (given no cleavage sites)"),
    (workflow(enzyme(name_2="nonspecific", cut_2="")), "trypsin"),
    (workflow(enzyme(name_1="nonspecific", cut_1="@")), UNSPECIFIC),
    (workflow(enzyme(name_1="nonspecific", cut_1="FWY")), "cuts at FWY"),
    (workflow(enzyme(name_1="nocleavage", cut_1="@")), UNDIGESTED),
    (workflow({"msfragger.num_enzyme_termini": "0"}), UNSPECIFIC),
    *((workflow({"msfragger.num_enzyme_termini": n}), "trypsin (semi-specific)") for n in "13"),
    (workflow(NO_SEARCH), None),
    (mqpar(("Trypsin/P", 0), ("Trypsin/P", 0)), "Trypsin/P"),
    *((mqpar(("Trypsin/P", mode)), "Trypsin/P (semi-specific)") for mode in (1, 2, 3)),
    (mqpar(("Trypsin/P", 4)), UNSPECIFIC),
    (mqpar(("Trypsin/P", 5)), UNDIGESTED),
    (mqpar(("Trypsin/P", 0), ("GluC", 9)), None),
    (mqpar(("Trypsin/P", 0), ("GluC", 0), used=(0, 1)), "Trypsin/P for some runs, and GluC for others"),
    (mqpar(("Trypsin/P", 0), ("GluC", 0), used=(1, 1)), "GluC"),
    ("Parameter\tValue\nVersion\t1.5\nEnzyme\tTrypsin/P;LysC", "Trypsin/P, LysC"),
    ("Parameter\tValue\nVersion\t1.5\nEnzyme\tTrypsin/P\nEnzyme mode\tUnspecific", UNSPECIFIC),
    *(
        (diann(f"diann --cut K*,R* --cut{rest}", "In silico digest will involve cuts at K*,R*"), UNDIGESTED)
        for rest in ("", " ", " --unimod4", ' ""')
    ),
    (diann("diann --cut --cut K* --no-cut-after-mod x"), "cuts at K*"),
    (diann("diann --cfg x", *(f"In silico digest will involve cuts at {one}" for one in ("K*", "E*"))), "cuts at E*"),
    (diann("diann --cut ** --missed-cleavages 100"), UNSPECIFIC),
    (sage(cleave_at="KR", restrict="P", semi_enzymatic=True), "cuts at KR, not before P (semi-specific)"),
    (sage(cleave_at="", restrict="P"), UNSPECIFIC),
    (sage(cleave_at="$"), UNDIGESTED),
    (spectronaut("Specific"), "Trypsin/P"),
    (spectronaut("Semi-Specific"), "Trypsin/P (semi-specific)"),
    (spectronaut("Unspecific"), UNSPECIFIC),
    (mzid("Trypsin", "Lys-C", "Trypsin"), "Trypsin and Lys-C"),
    (mzid("Trypsin", semi="true"), "Trypsin (semi-specific)"),
    (pepxml(2), "trypsin"),
    (pepxml(1), "trypsin (semi-specific)"),
    (pepxml(0), UNSPECIFIC),
    ('<SearchParameters enzyme="trypsin"><UserParam name="EnzymeTermSpecificity" value="none"/>', UNSPECIFIC),
]


@pytest.mark.parametrize(("text", "expected"), ENZYMES, ids=range(len(ENZYMES)))
def test_the_enzyme_is_named_as_it_was_used(settings, text, expected):
    assert settings(text).get("enzyme") == expected


TURNED_OFF = ("diann --reanalyse", "MBR enabled", "WARNING: MBR turned off, at least two files are required")
MATCHING = [
    (diann(*TURNED_OFF), False),
    (diann(*TURNED_OFF[:2]), True),
    (diann(*TURNED_OFF, *TURNED_OFF[:2]), True),
    (workflow({}), False),
    (workflow(IONQUANT), True),
    (workflow(IONQUANT | DIA), True),
    (workflow(DIA), False),
    (workflow(DIA | {"diann.cmd-opts": "--reanalyse"}), True),
]


@pytest.mark.parametrize(("text", "expected"), MATCHING, ids=range(len(MATCHING)))
def test_match_between_runs_is_on_where_a_step_that_ran_had_it_on(settings, text, expected):
    assert settings(text)["match_between_runs"] is expected


def test_the_order_of_a_workflows_lines_does_not_matter(settings):
    random = np.random.default_rng(0)
    for _ in range(20):
        switches = [name for name, value in WORKFLOW.items() if value in ("true", "false")]
        head, *lines = workflow({name: random.choice(["true", "false"]) for name in switches}).splitlines()
        assert settings("\n".join([head, *random.permutation(lines)])) == settings("\n".join([head, *lines]))


def test_a_bare_carriage_return_ends_a_line(settings):
    assert settings(workflow({}).replace("\n", "\r")) == settings(workflow({}))
