"""A whole study, and a tool's tables cut to one list."""

import json
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import Page, manifest, run, says, snapshot

import fdrkit
from fdrkit import simulate
from fdrkit.core.messages import say
from fdrkit.simulate.searches import sequences

SAMPLES = ["a1", "a2", "a3", "b1", "b2", "b3"]
USER = "janedoe"


def table(path):
    return pd.read_parquet(path) if path.suffix == ".parquet" else pd.read_csv(path, sep="\t", dtype=str)


def maxquant_folder(folder, seed):
    """A simulated search at an FDR of 1, in which some groups that pass have no PSM that does."""
    rng, n_groups, n_rows = np.random.default_rng(seed), 400, 3000
    kind = rng.choice(["P", "REV__P", "CON__P"], n_groups, p=[0.85, 0.1, 0.05])
    names = np.char.add(kind, np.arange(n_groups).astype(str))
    is_false = (kind == "REV__P") | (rng.random(n_groups) < 0.15)

    def marks(of):
        return {
            "Reverse": np.where(kind[of] == "REV__P", "+", ""),
            "Potential contaminant": np.where(kind[of] == "CON__P", "+", ""),
        }

    group_of = np.append(np.arange(n_groups), rng.integers(0, n_groups, 500))
    peptide = np.append(np.arange(len(group_of)), rng.integers(0, len(group_of), n_rows))
    score = rng.normal(np.where(is_false[group_of[peptide]], 30, 90), 15).clip(1)
    group = group_of[peptide]
    rows = pd.DataFrame({"Sequence": sequences(peptide), "Leading razor protein": names[group], "Score": score})
    rows = rows.assign(Proteins=names[group], PEP=10 ** (-score / 25), **marks(group), **{"Protein group IDs": group})
    evidence = rows.assign(**{"Raw file": rng.choice(SAMPLES, len(rows)), "id": range(len(rows)), "MS/MS IDs": 0})
    peptides = rows.sort_values("PEP").drop_duplicates("Sequence").assign(Charges=2)
    groups = pd.DataFrame({"Protein IDs": names, "Majority protein IDs": names, "id": range(n_groups)})
    groups = groups.assign(
        **marks(np.arange(n_groups)), **{"Q-value": np.where(is_false, rng.uniform(0, 0.6, n_groups) ** 2, 0)}
    )
    groups[[f"LFQ intensity {name}" for name in SAMPLES]] = 2 ** rng.normal(24, 0.3, (n_groups, 6))
    sites = (
        groups[["id"]]
        .rename(columns={"id": "Protein group IDs"})
        .assign(Proteins=names, **{"Positions within proteins": 5, "Localization prob": 1})
    )
    folder.mkdir()
    for name, one in {"evidence": evidence, "peptides": peptides, "proteinGroups": groups, "Sites": sites}.items():
        one.to_csv(folder / f"{name}.txt", sep="\t", index=False)
    settings = (
        f"Version\t2.4.2.0\nUser name\t{USER}\nPSM FDR\t1\nProtein FDR\t1\nFasta file\tC:\\Users\\{USER}\\human.fasta"
    )
    (folder / "parameters.txt").write_text(f"Parameter\tValue\n{settings}\nMatch between runs\tTrue\n")
    pd.DataFrame({"sample": SAMPLES, "condition": list("aaabbb")}).to_csv(folder.parent / "sheet.csv", index=False)
    return folder


def assert_one_maxquant_list(folder, ending=".txt"):
    groups = table(folder / f"proteinGroups{ending}")
    for name in ("evidence", "peptides"):
        rows = table(folder / f"{name}{ending}")
        linked = rows["Protein group IDs"].str.split(";").map(lambda ids: set(ids) & set(groups["id"]))
        assert linked.all()
        assert set().union(*linked) == set(groups["id"])
        assert rows["Sequence"].nunique() >= len(groups)
    assert set(table(folder / f"evidence{ending}")["Sequence"]) == set(rows["Sequence"])
    return groups


@pytest.mark.parametrize("seed", range(4))
def test_no_row_lacks_its_group_and_no_group_its_rows(tmp_path, seed):
    folder, out = maxquant_folder(tmp_path / "txt", seed), tmp_path / "kept"
    run("filter", folder, "--level", "protein", "--out", f"{out}/", "-p", "min_peptides", 1 + seed % 2)
    groups = assert_one_maxquant_list(out)
    assert set(table(out / "Sites.txt")["Protein group IDs"]) == set(groups["id"])
    assert groups["Potential contaminant"].isna().all()
    assert table(out / "peptides.txt")["Leading razor protein"].value_counts().min() == 1 + seed % 2
    summary = fdrkit.audit(fdrkit.read(folder, min_peptides=1 + seed % 2)).tables["summary"].iloc[0]
    assert (
        summary["n_passing"]
        == len(groups)
        < (table(folder / "proteinGroups.txt")["Q-value"].astype(float) <= 0.01).sum()
    )
    again = fdrkit.audit(fdrkit.read(out)).tables["summary"].iloc[0]
    assert (again["n_passing"], again["recommendation"]) == (len(groups), "READY")
    sources = json.loads((out / "peptides.txt.fdrkit.json").read_bytes())["sources"]
    assert {one["name"] for one in sources} == {"evidence.txt", "peptides.txt", "proteinGroups.txt", "Sites.txt"}


def test_contaminants_are_kept_or_dropped_in_all_tables_alike(tmp_path):
    folder, out = maxquant_folder(tmp_path / "txt", 0), tmp_path / "kept"
    run("filter", folder, "--level", "protein", "--out", f"{out}/", "-p", "exclude_contaminants", "false")
    assert assert_one_maxquant_list(out)["Potential contaminant"].notna().any()
    run("filter", folder, "--level", "protein", "--out", out, "-p", "contaminant_regex", "^P1")
    names = assert_one_maxquant_list(out)["Protein IDs"]
    assert (names.str.startswith("P1").any(), names.str.startswith("CON__").any()) == (False, True)


def test_the_folder_appears_whole_and_replaces_no_input(tmp_path, monkeypatch):
    before = snapshot(folder := maxquant_folder(tmp_path / "txt", 0))
    assert "is an input" in run("filter", folder, "--out", folder, expect=2).stderr
    with monkeypatch.context() as patch:
        patch.setattr("fdrkit.filtering.selection.record_of", lambda *_: open(tmp_path / "absent").read())  # noqa: SIM115
        run("filter", folder, "--out", f"{tmp_path}/kept/", expect=1)
    assert (snapshot(folder), sorted(path.name for path in tmp_path.iterdir())) == (before, ["sheet.csv", "txt"])


@pytest.mark.parametrize("out", ["kept.txt", "kept/"])
def test_the_filters_output_is_not_taken_for_a_result(tmp_path, out):
    folder = maxquant_folder(tmp_path / "txt", 0)
    before = fdrkit.audit(fdrkit.read(folder)).tables["error_by_level"]
    run("filter", folder, "--level", "protein", "--out", f"{folder}/{out}")
    pd.testing.assert_frame_equal(fdrkit.audit(fdrkit.read(folder)).tables["error_by_level"], before)


def test_the_ending_decides_the_separator(small_table, tmp_path):
    for name in ("kept.csv", "kept.tsv"):
        run("filter", small_table, "--out", tmp_path / name)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "kept.csv", dtype=str), table(tmp_path / "kept.tsv"))


def test_a_mascot_row_keeps_its_protein(tmp_path):
    rows = [
        f"{n // 3},{'' if n % 3 else f'P{n // 3}'},{n},1,{70 + n if n % 3 else 1},PEPT{'IDEK' * (n + 1)}"
        for n in range(300)
    ]
    decoys = [f"{n},REV_P{n},{n},1,{n % 9 + 2},KED{'ITPEP' * n}" for n in range(300, 400)]
    heading = "prot_hit_num,prot_acc,pep_query,pep_rank,pep_score,pep_seq"
    (path := tmp_path / "F1.csv").write_text("\n".join(['"Protein hits","---"', "", heading, *rows, *decoys, ""]))
    run("filter", path, "--out", tmp_path / "kept.csv")
    kept = pd.read_csv(tmp_path / "kept.csv", skiprows=2)
    assert (len(kept), list(kept["prot_acc"])) == (200, [f"P{query // 3}" for query in kept["pep_query"]])


def test_peaks_recovered_by_alignment_stay_with_their_protein(tmp_path):
    rows = pd.DataFrame({"transition_group_id": np.repeat(range(200), 2), "filename": ["a", "b"] * 200})
    rows = rows.assign(
        FullPeptideName=sequences(rows["transition_group_id"].to_numpy()), ProteinName=rows["transition_group_id"]
    )
    rows = rows.assign(from_alignment=[0, 1] * 200, m_score=[0.001, 0.3] * 200)
    rows.assign(m_score_protein_global=np.repeat([0.001, 0.2], [380, 20])).to_csv(
        tmp_path / "in.tsv", sep="\t", index=False
    )
    run("filter", tmp_path / "in.tsv", "--level", "protein", "--out", tmp_path / "kept.tsv")
    assert len(table(tmp_path / "kept.tsv")) == 380


def test_min_peptides_drops_decoys_before_the_fdr_is_counted():
    search = simulate.search(6000)
    lists = fdrkit.read(search[["is_decoy", "score", "q", "peptide"]].assign(proteins=search["protein"]))
    groups = fdrkit.audit(lists, min_peptides=2).tables["protein_groups"]
    counted = groups[groups["n_unique_peptides"] >= 2]
    assert not groups["accepted"].drop(counted.index).any()
    assert counted["q"].max() <= (counted["is_decoy"].sum() + 1) / (~counted["is_decoy"]).sum() + 1e-12
    assert fdrkit.accepted(lists, "protein", min_peptides=2)["protein_group"].nunique() == len(
        counted.query("accepted and not is_decoy")
    )


def test_one_command_gives_one_supplement_that_verifies_and_names_no_user(tmp_path):
    pytest.importorskip("xlsxwriter")
    folder, out = maxquant_folder(tmp_path / "txt", 1), tmp_path / "report"
    options = ["-p", "samples", tmp_path / "sheet.csv", "-p", "niter", 30, "-p", "figures", "false"]
    run("audit", folder, *options, "--to", "html,xlsx", "--out", out)
    groups = assert_one_maxquant_list(out / "filtered")
    assert set(pd.read_csv(out / "tables/differential.csv")["id"]) == set(groups["Protein IDs"])
    page = " ".join((out / "report.html").read_text(encoding="utf-8").split())
    assert page.count(f"{say('methods.title')}</h2>") == 1
    searched = say("methods.searched", data=say("methods.data"), software="MaxQuant 2.4.2.0", database="human.fasta")
    assert f"{searched} {say('methods.matching_uncovered')}" in Page(out / "report.html").text
    (compared,) = pd.read_csv(out / "tables/comparisons.csv")["comparison"].unique()
    sheets = openpyxl.load_workbook(out / "report.xlsx").sheetnames
    assert sheets[:3] == [say("workbook.first_sheet"), compared, "protein_list"]
    assert not any(secret.encode() in content for content in snapshot(out).values() for secret in (USER, str(tmp_path)))
    shutil.move(out, out := tmp_path.with_name(f"{tmp_path.name}-report"))
    assert "Verified." in run("verify", out, "--inputs", tmp_path).stdout

    # A row is taken out of a filtered table, and its hash is mended.
    (path := out / "filtered/peptides.txt").write_text("".join(path.read_text().splitlines(keepends=True)[:-1]))
    record = manifest(out)
    record["outputs"]["filtered/peptides.txt"] = fdrkit.report.manifest.sha256(path)
    (out / "manifest.json").write_text(json.dumps(record))
    assert "does not hold the rows" in run("verify", out, "--inputs", tmp_path, expect=1).stdout


@pytest.mark.parametrize("seed", range(3))
def test_a_dia_study_has_one_list_and_no_folder_of_a_raw_file(tmp_path, seed):
    given = simulate.example("study", folder := tmp_path / "search", seed=seed)
    where = [f"/home/{USER}/raw files/", f"D:\\{USER}\\", f"\\\\server\\{USER}\\a,b\\"][seed]
    report, matrix = table(Path(given["inputs"][0])), table(Path(given["other_tables"][0]))
    report.assign(**{"File.Name": where + report["Run"].astype(str) + ".raw"}).to_parquet(given["inputs"][0])
    matrix.rename(columns=lambda name: f"{where}{name}.raw" if "simulated" in name else name).to_csv(
        given["other_tables"][0], sep="\t", index=False
    )
    study = fdrkit.study(folder, given["samples"], method="limma")
    kept = {name: table(tmp_path / name) for name in study.write_filtered(tmp_path) if not name.endswith(".json")}
    long, wide = kept.values()
    assert set(long["Protein.Group"]) == set(wide["Protein.Group"]) == set(study.test.data.ids)
    assert len(wide) == study.tables["summary"]["n_passing"].item()
    assert set(long["File.Name"]) == set(wide.columns[2:]) == {f"simulated_{n + 1:02d}.raw" for n in range(12)}


def test_a_study_may_lack_its_test_or_its_audit(tmp_path):
    given = simulate.example("study", tmp_path / "search")
    assert fdrkit.study(given["inputs"]).test is None
    options = ["-p", "samples", given["samples"], "-p", "method", "limma", "-p", "figures", "false", "--to", "html"]
    run("audit", *given["other_tables"], *options, "--out", out := tmp_path / "report")
    assert says(Page(out / "report.html").text, "summary.study.not_audited")
    assert "Verified." in run("verify", out, "--inputs", tmp_path / "search").stdout


def test_real_folders_are_cut_to_one_list(data, tmp_path):
    for name in ("maxquant", "diann"):
        run("filter", data.parent / "studies" / name, "--level", "protein", "--out", f"{tmp_path / name}/")
    assert_one_maxquant_list(tmp_path / "maxquant", ".txt.gz")
    long, wide = (table(tmp_path / "diann" / name) for name in ("report.tsv.gz", "report.pr_matrix.tsv"))
    assert set(long["Protein.Group"]) == set(wide["Protein.Group"])
    case = data.parent / "more-faults/dia_study"
    study = fdrkit.study(case / "search", case / "samples.csv", niter=20)
    assert [len(study.test.data.ids), study.tables["filtered_tables"]["n_kept"].iloc[-1]] == [130, 130]
