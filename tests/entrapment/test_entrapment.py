import numpy as np
import pandas as pd
import pytest
from helpers import as_list, only, run, says

import fdrkit
from fdrkit import InputError, simulate
from fdrkit import diagnostics as d
from fdrkit.levels import per_row_results, with_levels
from fdrkit.simulate.searches import pair_table


def library_case(seed, folder):
    """Results with ties, absent partners, two files and three channels, and their library."""
    rng = np.random.default_rng(seed)
    library = pd.DataFrame(
        [("AG"[group] * (5 + pair // 2) + "K", 2 + pair % 2, group, pair) for pair in range(30) for group in (0, 1)],
        columns=["PeptideSequence", "PrecursorCharge", "EntrapmentGroupId", "PrecursorIdx"],
    )
    rows = library.merge(pd.DataFrame({"file_name": ["a", "b"]}), "cross").merge(
        pd.DataFrame({"channel": [0, 4, 8]}), "cross"
    )
    rows = pd.concat(
        [
            rows.assign(decoy=False).sample(frac=0.7, random_state=seed),
            rows.assign(decoy=True).sample(frac=0.2, random_state=seed),
        ]
    )
    rows = rows.assign(
        PredVal=rng.integers(0, 9, len(rows)) - 3 * rows["decoy"], protein="P" + (rows["PrecursorIdx"] // 3).astype(str)
    )
    rows = rows.rename(columns={"PeptideSequence": "stripped_seq", "PrecursorCharge": "z"}).reset_index(drop=True)
    library.to_csv(folder / "library.tsv", sep="\t", index=False)
    for name, part in rows.groupby("file_name"):
        part.drop(columns=["EntrapmentGroupId", "PrecursorIdx"]).to_parquet(folder / f"{name}.parquet")
    rows["q"] = rows.groupby("file_name")[["PredVal", "decoy"]].apply(local_q).droplevel(0)
    return rows, fdrkit.read(sorted(folder.glob("*.parquet")), pairs=folder / "library.tsv")


def local_q(rows):
    rates = {
        s: (above := rows["decoy"][rows["PredVal"] >= s]).sum() / max((~above).sum(), 1)
        for s in rows["PredVal"].unique()
    }
    return rows["PredVal"].map(lambda s: min(1, *(rate for limit, rate in rates.items() if limit <= s)))


def brute_force(rows, alpha):
    accepted = rows[~rows["decoy"] & (rows["q"] <= alpha)]
    rank = {
        (r.file_name, r.channel, r.PrecursorIdx, r.EntrapmentGroupId): (r.q, -r.PredVal) for r in accepted.itertuples()
    }
    entrapments = [key[:3] for key in rank if key[3]]
    rejected = sum((*key, 0) not in rank for key in entrapments)
    behind = sum((*key, 0) in rank and rank[*key, 1] < rank[*key, 0] for key in entrapments)
    paired = min(1, (len(entrapments) + rejected + 2 * behind) / len(rank)) if rank else np.nan
    return [len(entrapments), rejected, behind, paired]


@pytest.mark.parametrize("seed", range(10))
def test_paired_estimate_equals_a_brute_force_count(seed, tmp_path):
    rows, lists = library_case(seed, tmp_path)
    alphas = sorted({0.001, *rows["q"]} - {0})
    columns = ["n_entrapment", "n_partner_rejected", "n_partner_behind", "paired_fdp"]
    np.testing.assert_allclose(
        d.entrapment(lists["run_precursor"], alphas)[columns], [brute_force(rows, alpha) for alpha in alphas]
    )
    by_run = d.entrapment_by_run(lists["run_precursor"], alphas).query("run == 'b'")
    np.testing.assert_allclose(
        by_run[columns], [brute_force(rows.query("file_name == 'b'"), alpha) for alpha in alphas]
    )


def test_per_row_results(tmp_path):
    rows, lists = library_case(0, tmp_path)
    tables = per_row_results(lists)
    table = tables["precursor_entrapment_results"].astype({"z": int, "channel": int, "pair_id": int, "file_name": str})
    assert len(table) == (~rows["decoy"]).sum()
    scores = table.set_index(["file_name", "channel", "pair_id", "is_original"])["PredVal"]
    partners = [scores.get((*key[:3], not key[3]), np.nan) for key in scores.index]
    np.testing.assert_array_equal(table["complement_score"], partners)
    for name, part in table.groupby("file_name"):
        own = rows[rows["file_name"] == name]
        raw = {q: brute_force(own, q)[-1] for q in part["local_qvalue"].unique()}
        monotone = [min(value for limit, value in raw.items() if limit >= q) for q in part["local_qvalue"]]
        np.testing.assert_allclose(part["precursor_entrapment_fdr"], monotone)
    best = rows[~rows["decoy"]].groupby(["file_name", "channel", "EntrapmentGroupId", "protein"])["PredVal"].max()
    assert sorted(tables["protein_entrapment_results"]["PredVal"]) == sorted(best)
    assert (
        tables["protein_entrapment_results"][["protein_group_entrapment_fdr", "global_qvalue"]].notna().all(axis=None)
    )


def test_library_results_get_a_report_with_their_rows(tmp_path):
    rows, _ = library_case(0, tmp_path)
    options = ["-p", "pairs", tmp_path / "library.tsv", "-p", "alpha", "0.1", "--to", "html", "--out", tmp_path / "out"]
    run("audit", *sorted(tmp_path.glob("*.parquet")), *options)
    table = pd.read_csv(tmp_path / "out/tables/precursor_entrapment_results.tsv", sep="\t")
    assert (~table["is_original"]).sum() == (~rows["decoy"] & (rows["EntrapmentGroupId"] == 1)).sum()
    by_list = pd.read_csv(tmp_path / "out/tables/entrapment.csv").query("alpha == 0.2").set_index("list")
    assert by_list["combined_fdp"].notna().all()
    assert list(by_list.index[by_list["paired_fdp"].isna()]) == ["peptide_derived"]
    run("verify", tmp_path / "out", "--inputs", tmp_path)


def test_global_q_and_thresholds(tmp_path):
    rows, lists = library_case(1, tmp_path)
    best = rows.groupby(["stripped_seq", "z", "channel", "decoy"], as_index=False)["PredVal"].max()
    assert sorted(lists["precursor_global"]["q"]) == pytest.approx(sorted(local_q(best)))
    cut = fdrkit.read(sorted(tmp_path.glob("*.parquet")), pairs=tmp_path / "library.tsv", local_qval_threshold=0.1)
    assert len(cut["run_precursor"]) == (rows["q"] <= 0.1).sum()


def proteins(*cells, **options):
    return only(
        fdrkit.read(
            pd.DataFrame({"protein": cells, "q_value": 0.001, "score": range(len(cells))}),
            score_direction="lower",
            **options,
        )
    )


def test_a_hit_is_an_entrapment_only_if_all_its_proteins_are():
    assert list(proteins("A_p_target;B", "A_p_target;B_p_target", "C_target")["is_entrapment"]) == [False, True, False]
    assert list(proteins("sp|trap_A|X", "trap_B", "C", entrapment_prefix="trap_")["is_entrapment"]) == [
        True,
        True,
        False,
    ]
    with pytest.raises(InputError, match="_p_target"):
        proteins("A_target", "B_p_target", entrapment_suffix="_target")


def test_groups_pair_through_their_first_original_member():
    row = d.entrapment(proteins("B_p_target", "A_p_target;B", "C_p_target;A_p_target", r=1), [0.01]).iloc[0]
    assert row[["n_entrapment", "n_partner_rejected", "n_partner_behind", "paired_fdp"]].tolist() == [2, 1, 1, 1]


def test_estimates_need_r():
    ids = proteins("A", "B", "C", "A_p_target")
    assert d.entrapment(ids, [0.01]).iloc[0][["combined_fdp", "paired_fdp"]].isna().all()
    assert says(ids.entrapment.notes[0], "notes.entrapment.no_ratio")
    row = fdrkit.audit(ids, r=2).tables["entrapment"].iloc[-1]
    assert (row["lower_bound_fdp"], row["combined_fdp"], np.isnan(row["paired_fdp"])) == (0.25, 0.375, True)


def test_r_from_fasta_files(tmp_path):
    (tmp_path / "t.fasta").write_text(">sp|A|X one\nAAAAAAAK\nCCCCCCCK\n>B\nDDDDDDDKEEEEEEER\n>rev_A\nFFFFFFFK\n")
    (tmp_path / "e.fasta").write_text(">sp|E|Y\nGGGGGGGKAAAAAAAKHK\n")
    files = {"target_fasta": tmp_path / "t.fasta", "entrapment_fasta": tmp_path / "e.fasta"}
    by_protein = proteins("A", "E", **files)
    by_peptide = only(
        fdrkit.read(pd.DataFrame({"peptide": ["AK", "GK"], "protein": ["A", "sp|E|Y"], "q_value": 0}), **files)
    )
    assert (by_protein.entrapment.r, by_peptide.entrapment.r) == (1 / 2, 1 / 4)
    assert list(by_protein["is_entrapment"]) == list(by_peptide["is_entrapment"]) == [False, True]


def test_fdrbench_precursors_pair_on_sequence_and_charge(write):
    pairs = write(
        "sequence | decoy | peptide_type | peptide_pair_index\n"
        "AMLK | No | target | 1\nMALK | No | p_target | 1\nKLMA | Yes | target | 1",
        "pairs.txt",
    )
    table = write(
        "peptide | mod_peptide | charge | q_value\n"
        "AMIK | AM[+16]IK | 2 | 0.002\nMALK | MALK | 2 | 0.001\nMALK | MALK | 3 | 0.001"
    )
    row = d.entrapment(only(fdrkit.read(table, pairs=pairs)), [0.01]).iloc[0]
    assert row[["n_entrapment", "n_partner_rejected", "n_partner_behind", "r"]].tolist() == [2, 1, 1, 1]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ("peptide_type == 'p_target' or peptide_pair_index % 2 == 0", "notes.entrapment.broken_pairs"),
        ("peptide_pair_index % 2 == 0", "notes.entrapment.unlisted_fate"),
    ],
)
def test_a_broken_pair_file_withholds_the_paired_estimate(tmp_path, damage, cause):
    search = simulate.search(3000, "sound_entrapment")
    pair_table(search).query(damage).to_csv(tmp_path / "pairs.txt", sep="\t", index=False)
    audit = fdrkit.audit(as_list(search, pairs=tmp_path / "pairs.txt"))
    assert audit.tables["entrapment"]["paired_fdp"].isna().all()
    assert audit.tables["entrapment"]["n_entrapment"].iloc[-1] > 0
    assert says(audit.warnings, cause)


def test_no_hits_at_all_is_no_pass():
    check = (
        d.checks(as_list(simulate.search(20_000), entrapment_suffix="_trap", r=1)).set_index("check").loc["entrapment"]
    )
    assert check["outcome"] == "not_evaluable"
    assert says(check["reason"], "checks.entrapment.no_entrapment_hits")


def test_one_recurring_peptide_widens_the_interval():
    def outcome(peptides):
        table = pd.DataFrame({"id": range(2000), "q": 0, "peptide": [*peptides, *(f"P{i}" for i in range(1940))]})
        return fdrkit.audit(fdrkit.read(table.assign(proteins=["A_entrapment"] * 60 + ["B"] * 1940))).verdict

    assert (outcome([f"E{i}" for i in range(60)]), outcome(["E"] * 60)) == ("ALERT", "NOT_EVALUABLE")


def test_every_level_is_derived_for_comparison(tmp_path):
    lists = with_levels(
        fdrkit.read(simulate.write(simulate.search(3000, "sound_entrapment"), "mokapot", tmp_path), r=1)
    )
    derived = {ids.unit: ids for name, ids in lists.items() if name.endswith("_derived")}
    assert list(derived) == ["precursor", "peptide", "protein"]
    assert all(
        ids.role == "contrast" and ids["is_entrapment"].any() and ids["id"].is_unique for ids in derived.values()
    )


def test_the_order_of_a_pair_file_does_not_matter(write):
    entries = ["AAK | target | 1", "CCK | p_target | 1", "AAK | target | 2", "DDK | p_target | 2"]
    hits = pd.DataFrame({"peptide": ["AAK", "CCK", "DDK"], "q_value": [0.002, 0.001, 0.003]})
    tables = []
    for order in (entries, entries[::-1]):
        pairs = write("\n".join(["sequence | peptide_type | peptide_pair_index", *order]))
        ids = only(fdrkit.read(hits, pairs=pairs))
        tables.append((list(ids["pair_id"]), list(ids["pair"] >= 0), ids.entrapment.unpaired))
    assert tables[0] == tables[1]
    assert tables[0][:2] == (["1", "1", "2"], [True, True, False])
