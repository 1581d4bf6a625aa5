"""The traps in each tool's tables."""

import numpy as np
import pandas as pd
import pytest
from helpers import as_list, counts, only, says, search_for

import fdrkit
from fdrkit import InputError, simulate
from fdrkit.files.loader import number, text
from fdrkit.readers.registry import TOOLS
from fdrkit.readers.rows.tabular import Tabular
from fdrkit.readers.tool import Tool


@pytest.mark.parametrize("tool", [name for name in TOOLS if name != "library_results"])
def test_simulated_files_read_back(tool, tmp_path):
    search = search_for(tool, 1500)
    ids = only(fdrkit.read(simulate.write(search, tool, tmp_path)))
    accepted = search["is_decoy"][search["q"] <= 0.0099]
    assert ids.tool == tool
    assert counts(ids, 0.0099) == (
        (~search["is_decoy"]).sum(),
        search["is_decoy"].sum(),
        (~accepted).sum(),
        accepted.sum(),
    )


def test_diann_channels_float_labels_and_constant_columns(write):
    lists = fdrkit.read(write("""
        File.Name | Precursor.Id | Channel | Decoy | Q.Value | Global.Q.Value | Lib.Q.Value | Decoy.CScore
        a | AAK2 | L | 0.0 | 0.001 | 0.001 | 0 | 0.9
        a | AAK2 | H | 0.0 | 0.002 | 0.003 | 0 | 0.9
        b | AAK2 | L | 0.0 | 0.005 | 0.001 | 0 | 0.9
        b | KAA2 | L | 1.0 | 0.008 | 0.02 | 0 | 0.9"""))  # fmt: skip
    assert {name: counts(ids) for name, ids in lists.items()} == {
        "run_precursor": (3, 1, 3, 1),
        "precursor_global": (2, 1, 2, 0),
        "precursor_min_run_q": (2, 1, 2, 1),
    }
    assert lists["precursor_min_run_q"].role == "contrast"
    assert lists["run_precursor"]["score"].isna().all()


def test_diann_matrix_is_refused(write):
    with pytest.raises(InputError, match="quantity matrix"):
        fdrkit.read(write("Protein.Group | Stripped.Sequence | Precursor.Id | a.raw\nP1 | AAK | AAK2 | 5"))


def test_spectronaut_fragments_decimal_commas_and_decoys_without_q(write):
    ids = fdrkit.read(write("""
        R.FileName | EG.ModifiedSequence | FG.Charge | EG.IsDecoy | EG.Qvalue | EG.Cscore
        a | _AAK_ | 2 | False | 1,9E-13 | 5,5
        a | _AAK_ | 2 | False | 1,9E-13 | 5,5
        a | _AAK_ | 3 | False | 0,001 | 4,5
        a | _CCK_ | 2 | False | Filtered | 3,5
        a | _DDK_ | 2 | True | NaN | 1,5
        b | _AAK_ | 2 | False | 0,001 | 9,5
        b | _EEK_ | 2 | False | 0,001 | 1,25
        b | _DDK_ | 2 | True | NaN | 0,5"""))["run_precursor"]  # fmt: skip
    assert list(ids["q"]) == pytest.approx([1 / 3, 1 / 3, 1 / 3, 2 / 3, 1 / 2, 1 / 2, 1])
    assert ids.q_recomputed
    assert ids.dropped == {"further fragment of a precursor": 1}
    assert all(says(ids.notes, key) for key in ("notes.decoys_lack_q", "notes.spectronaut.few_decoys"))


def test_spectronaut_parquet_names(tmp_path):
    table = pd.DataFrame({"R_FileName": ["a"], "EG_PrecursorId": ["_AAK_.2"], "EG_Qvalue": [0.001]})
    table.to_parquet(tmp_path / "report")
    assert counts(fdrkit.read(tmp_path / "report")["run_precursor"]) == (1, 0, 1, 0)


def test_spectronaut_pivot_is_refused(write):
    with pytest.raises(InputError, match=r"pivot.*long"):
        fdrkit.read(write("EG.PrecursorId | [1] a.raw.EG.Qvalue | [2] b.raw.EG.Qvalue\n_AAK_.2 | 0.1 | 0.1"))


MAXQUANT = """
    id | Raw file | Score | PEP | Decoy | Potential contaminant | Match q-value
    0 | a | 100 | 0.001 | | | 0.5
    1 | a | 90 | 2.5 | | |
    2 | a | 80 | 0.1 | | + |
    3 | a | NaN | NaN | | | 0.001
    4 | a | 10 | 0.5 | + | |"""


def test_maxquant_decoy_column_contaminants_and_transfers(write):
    ids = fdrkit.read(write(MAXQUANT))["psm"]
    assert list(ids["q"]) == [0.5, 0.5, 1]
    assert ids.dropped == {"potential contaminant": 1, "no score (transferred match)": 1}
    assert fdrkit.read(write(MAXQUANT), exclude_contaminants=False)["psm"].n_target == 3


def test_maxquant_pep_modes(write):
    assert fdrkit.read(write(MAXQUANT))["psm"]["pep"].isna().tolist() == [False, True, False]
    assert fdrkit.read(write(MAXQUANT), pep_mode="drop")["psm"].dropped["PEP outside 0 to 1"] == 1
    with pytest.raises(InputError, match="pep_mode"):
        fdrkit.read(write(MAXQUANT), pep_mode="strict")


def test_maxquant_needs_its_label(write):
    with pytest.raises(InputError, match="Reverse or Decoy"):
        fdrkit.read(write("id | Raw file | Score | PEP\n0 | a | 100 | 0.001"))


@pytest.mark.parametrize("ending", ["tsv", "parquet"])
def test_mokapot_newer_names_with_labels_only_in_the_file_name(tmp_path, ending):
    for name, score in (("targets", 2.0), ("decoys", -1.0)):
        values = {"mokapot_score": score, "mokapot_qvalue": 0.001, "mokapot_posterior_error_prob": 0.1}
        table = pd.DataFrame({"SpecId": [name], "peptide": "AAK", **values})
        simulate.writers.write_table(table, tmp_path / f"{name}.psms.{ending}")
    ids = fdrkit.read(sorted(tmp_path.iterdir()))["psm"]
    assert dict(zip(ids["id"], ids["is_decoy"], strict=True)) == {"targets": False, "decoys": True}


def test_mokapot_keeps_every_row_and_never_evaluates_protein_lists(write):
    ids = fdrkit.read(write("""
        run | spectrum_id | is_target | mokapot score | mokapot q-value | protein_list
        a | 1 | True | 2 | 0.001 | ['P1', "P'2"]
        a | 1 | False | 1 | 0.5 | ['rev_P1']
        b | 1 | True | 1 | 0.002 | [__import__('os').abort()]"""))["psm"]  # fmt: skip
    assert list(ids["proteins"]) == ["P1;P'2", "rev_P1", "os"]
    assert not ids.dropped


def test_mokapot_levels(write):
    header = "SpecId | Label | Peptide | mokapot score | mokapot q-value\n"
    distinct, repeated = (f"{header}1 | True | AAK | 2 | 0.1\n2 | True | {other} | 1 | 0.2" for other in ("CCK", "AAK"))
    assert list(fdrkit.read(write(distinct, "x.mokapot.peptides.txt"))) == ["peptide"]
    assert list(fdrkit.read(write(repeated, "peptide_search.txt"))) == ["psm", "peptide_min_psm_q"]
    assert list(fdrkit.read(write("mokapot protein group | mokapot score | mokapot q-value\nP1, P2 | 2 | 0.1"))) == [
        "protein"
    ]


def test_searches_without_a_run_column_do_not_share_spectra(write):
    header = "SpecId | Label | mokapot score | mokapot q-value\n"
    files = [write(f"{header}1 | True | {score} | 0.1", f"{name}.psms.txt") for name, score in (("a", 1), ("b", 2))]
    assert fdrkit.read(files)["psm"].n_target == 2


PERCOLATOR = "PSMId | score | q-value | posterior_error_prob | peptide | proteinIds"


@pytest.mark.parametrize(("name", "protein"), [("out.decoy.txt", "P9"), ("second.txt", "DECOY_P9")])
def test_percolator_pair_without_labels(write, name, protein):
    targets = write(
        f"{PERCOLATOR}\na | 2 | 0.01 | 0.5 | K.AAK.C | P1 | DECOY_P2 | P3\na | 1 | 0.02 | 0.5 | K.CCK.C | P1",
        "first.txt",
    )
    ids = fdrkit.read([write(f"{PERCOLATOR}\nb | 0 | 0.5 | 0.5 | K.DDK.C | {protein}", name), targets])["psm"]
    assert counts(ids) == (2, 1, 1, 0)
    assert ids.table.loc[0, ["peptide", "proteins"]].tolist() == ["AAK", "P1;DECOY_P2;P3"]
    assert all(says(ids.notes, key) for key in ("notes.repeated_ids", "notes.constant_pep"))


def test_percolator_file_named_decoy_that_holds_both(write):
    path = write(
        f"{PERCOLATOR}\na | 2 | 0.01 | 0.1 | AAK | P1\nb | 1 | 0.1 | 0.1 | AK | P2\nc | 0 | 0.5 | 0.5 | CK | rev_P1",
        "target_decoy.pout",
    )
    assert counts(fdrkit.read(path)["psm"])[:2] == (2, 1)


def test_crux_with_rt_after_the_spilled_proteins(write):
    assert (
        only(fdrkit.read(write(f"{PERCOLATOR} | rt\na | 2 | 0.01 | 0.5 | AAK | P1 | P2 | 12.5")))["proteins"][0]
        == "P1;P2"
    )


def test_older_crux(write):
    ids = fdrkit.read(write("""
        file_idx | scan | percolator score | percolator q-value | percolator PEP | sequence | protein id
        0 | 7 | 2 | 0.001 | 0.01 | AAK | P1(12),decoy_P2(3)
        0 | 8 | 0 | 0.5 | 0.9 | CCK | decoy_P2(9)"""))["psm"]  # fmt: skip
    assert counts(ids) == (1, 1, 1, 0)
    assert ids["proteins"][0] == "P1;decoy_P2"


def test_pin_competes_within_a_spectrum(write):
    path = write("""
        SpecId | Label | ScanNr | Xcorr | Peptide | Proteins
        DefaultDirection | - | - | 1
        t_1_2_1 | 1 | 1 | 3 | K.AAK.C | P1 | P2
        d_1_2_1 | -1 | 1 | 1 | K.CCK.C | rev_P1
        t_2_2_1 | 1 | 2 | 2 | K.DDK.C | P1
        d_2_2_1 | -1 | 2 | 2 | K.EEK.C | rev_P1""")  # fmt: skip
    assert list(fdrkit.read(path, score_col="Xcorr")["psm"]["peptide"]) == ["AAK", "EEK"]
    with pytest.raises(InputError, match=r"score_col.*'Xcorr'"):
        fdrkit.read(path)


SAGE = "filename | scannr | rank | label | sage_discriminant_score | posterior_error | spectrum_fdr\n"


def test_sage_decoy_chances_ranks_and_old_names(write):
    path = write(f"{SAGE}a | 1 | 1 | 1 | 2 | -2 | 0.001\na | 1 | 2 | 1 | 1 | -1 | 0.1\na | 2 | 1 | -1 | 0 | 0 | 0.5")
    assert list(fdrkit.read(path)["psm"]["pep"]) == pytest.approx([1 / 99, 1 / 9, 1])
    ids = fdrkit.read(path, rank=1)["psm"]
    assert (list(ids["is_decoy"]), ids.dropped) == ([False, True], {"other rank": 1})


@pytest.mark.parametrize(("shared_q", "proteins"), [(1, ["A", "B"]), (0.002, ["A", "A;B", "B"])])
def test_sage_shared_peptides_and_groups(shared_q, proteins):
    table = pd.DataFrame({"scannr": [1, 2, 3], "spectrum_q": 0.001, "proteins": ["A", "A;B", "B"], "label": 1})
    levels = {
        "protein_q": [0.001, shared_q, 0.5],
        "protein_groups": ["A", "A/B", "B"],
        "protein_group_q": [0.1, 0.2, 0.3],
    }
    lists = fdrkit.read(table.assign(**levels))
    assert list(lists["protein"]["id"]) == proteins
    assert lists["protein_group"].n_target == 3


def test_sage_failed_fit(write):
    ids = fdrkit.read(write(f"{SAGE}a | 1 | 1 | 1 | 2 | 1.0 | 0.001\na | 2 | 1 | -1 | 0 | 1.0 | 0.5"))["psm"]
    assert ids["pep"].isna().all()
    assert says(ids.notes[0], "notes.sage.no_peps")


def test_fragpipe_decoy_needs_all_its_proteins(write):
    ids = fdrkit.read(write("""
        Spectrum | Peptide | PeptideProphet Probability | Protein | Mapped Proteins
        my.run.1.1.2 | AAK | 0.95 | rev_P1 | rev_P2, P3
        my.run.2.2.2 | CCK | 0.6 | rev_P1 | rev_P2, rev_P3"""))["psm"]  # fmt: skip
    assert (list(ids["is_decoy"]), list(ids["pep"]), ids.runs) == ([False, True], [0.05, 0.4], ["my.run"])
    assert "rev_" in ids.decoy_source


def test_alphadia_2_names_and_lower_proba_is_better(write):
    ids = fdrkit.read(write("""
        raw.name | precursor.mod_seq_charge_hash | precursor.decoy | precursor.qval | precursor.proba
        a | 16790166042632795964 | 0 | 0.001 | 0.001
        a | 16790166042632795965 | 1 | 0.2 | 0.9"""))["run_precursor"]  # fmt: skip
    assert ids["score"][0] > ids["score"][1]
    assert ids["id"].is_unique
    assert ids["pep"].isna().all()


@pytest.mark.parametrize("labels", ["true false", "1 0", "yes no", "decoy target", "-1 1", "TRUE False"])
def test_table_labels(labels):
    assert list(only(fdrkit.read(pd.DataFrame({"id": [1, 2], "is_decoy": labels.split(), "q": 0.1})))["is_decoy"]) == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    "mark",
    [
        "Reverse_{}",
        "{}_rev",
        "{}-REV",
        "sp|Decoy-{}|X",
        "rev{}",
        "DECOY0_{}",
        "REV__{}",
        "rev_{}",
        "REV_{}",
        "DECOY_{}",
        "decoy_{}",
        "XXX_{}",
        "Rnd3{}",
        "##{}",
        "{}_REVERSED",
    ],
)
def test_decoy_marks(mark):
    table = pd.DataFrame(
        {
            "id": [1, 2, 3, 4],
            "q": 0.1,
            "proteins": [mark.format("P1"), f"{mark.format('P1')};P2", "Rnd3", "Rev1;REV3L_HUMAN"],
        }
    )
    assert list(only(fdrkit.read(table))["is_decoy"]) == [True, False, False, False]


def test_q_shows_the_direction_of_the_score():
    assert list(only(fdrkit.read(pd.DataFrame({"id": [1, 2], "q": [0.01, 0.5], "score": [1, 2]})))["score"]) == [-1, -2]


def test_a_score_that_favours_decoys_needs_its_direction():
    search = simulate.search(1000)
    table = pd.DataFrame({"id": search["scan"], "is_decoy": search["is_decoy"], "score": -search["score"]})
    with pytest.raises(InputError, match="score_direction"):
        fdrkit.read(table)
    np.testing.assert_allclose(only(fdrkit.read(table, score_direction="lower"))["q"], search["q"])


def test_columns_are_overridden_by_parameters(write):
    path = write("name | fdr | rev\na | 0.001 | no\nb | 0.5 | yes")
    assert counts(only(fdrkit.read(path, id_col="name", q_col="fdr", decoy_col="rev"))) == (1, 1, 1, 0)
    with pytest.raises(InputError, match="Did you mean 'fdr'"):
        fdrkit.read(path, q_col="fdrr")


def test_a_decoy_prefix_that_matches_nothing_is_refused(small_table):
    with pytest.raises(InputError, match="decoy_prefix"):
        fdrkit.read(small_table, decoy_prefix="shuffled_")


def test_named_inputs_stand_side_by_side(tmp_path):
    search = simulate.search(2000)
    before, after = (simulate.write(search, tool, tmp_path) for tool in ("sage", "mokapot"))
    lists = fdrkit.read(
        {
            "before": before,
            "after": {"inputs": after, "q_max_export": 0.9},
            "other": simulate.write(search, "fragpipe", tmp_path),
        }
    )
    scope = fdrkit.audit(lists).tables["scope"].query("alpha == 0.01 and label1 == 'before:psm'").set_index("label2")
    assert scope["compared_by"].to_dict() == {"after:psm": "spectrum", "other:psm": "peptide"}
    assert (scope["jaccard"] == 1).all()
    assert (lists["after:psm"].ceiling, lists["before:psm"].q_max_export) == (0.9, None)


def test_two_searches_of_the_same_runs_are_not_merged(tmp_path):
    first, second = (
        simulate.write(simulate.dia_search(200, seed=seed), "diann", tmp_path / str(seed)) for seed in (0, 1)
    )
    with pytest.raises(InputError, match="give each a name"):
        fdrkit.read(first + second)


def test_one_search_split_over_files_is_combined(tmp_path):
    search = simulate.dia_search(200)
    files = [simulate.write(search[part::2], "diann", tmp_path / str(part))[0] for part in (0, 1)]
    assert len(fdrkit.read(files)["run_precursor"]) == len(search)


def test_diann_entrapment_goes_by_all_matched_proteins():
    table = pd.DataFrame({"Protein.Group": "A_p_target", "Protein.Ids": ["A_p_target;B", "A_p_target"]})
    lists = fdrkit.read(table.assign(**{"Run": "a", "Precursor.Id": ["x", "y"], "Q.Value": 0.001}))
    assert list(lists["run_precursor"]["is_entrapment"]) == [False, True]


def test_a_table_may_hold_lists_and_other_objects():
    ids = only(fdrkit.read(pd.DataFrame({"id": [1], "q": [0.1], "proteins": [["A", "B"]], "extra": [{"a": 1}]})))
    assert ids["proteins"][0] == "A;B"


def test_a_declaration_is_all_that_a_new_tool_needs(tmp_path, monkeypatch):
    columns = {"id": text("Spec"), "label": text("Kind"), "score": number("E"), "peptide": text("Seq")}
    reader = Tabular(columns, higher_is_better=False, logarithmic=True)
    monkeypatch.setitem(TOOLS, "toy", Tool("toy", "Toy", reader, ("spec kind e",), "Keep the decoys."))
    ids = fdrkit.read(simulate.example("toy", tmp_path)["inputs"])["psm"]
    assert ids.tool == "toy"
    np.testing.assert_allclose(ids["q"], simulate.search()["q"])


@pytest.mark.parametrize("cut", [1, 0.01])
@pytest.mark.parametrize(("mark", "shown"), [("shuffled_{}", "shuffled_"), ("{}_fake", "_fake"), ("@@{}", "@@")])
def test_an_unknown_decoy_mark_is_named(mark, shown, cut):
    search = simulate.search(10_000).query(f"q <= {cut}")
    proteins = [mark.format(name[4:]) if name.startswith("rev_") else name for name in search["protein"]]
    table = search[["q", "score"]].assign(id=search["scan"], proteins=proteins)
    with pytest.raises(InputError, match=f"'{shown}'"):
        fdrkit.read(table)
    assert only(fdrkit.read(table, decoy_regex=shown)).n_decoy == search["is_decoy"].sum()


@pytest.mark.parametrize("mark", ["{}_ARATH", "tr|{}", "XP_{}"])
def test_a_low_scoring_species_or_database_is_no_decoy_mark(mark):
    search = simulate.search(10_000).query("not is_decoy")
    proteins = [
        name if right else mark.format(name)
        for name, right in zip(search["protein"], search["is_correct"], strict=True)
    ]
    assert only(fdrkit.read(search[["q"]].assign(id=search["scan"], proteins=proteins))).n_decoy == 0


def test_peps_alone_give_their_running_mean():
    ids = only(fdrkit.read(pd.DataFrame({"id": range(4), "score": [1, 4, 3, 3], "pep": [0.9, 0, 0.03, 0.03]})))
    assert list(ids["q"]) == pytest.approx([0.24, 0, 0.02, 0.02])
    assert says(ids.notes[0], "notes.q_from_peps")


@pytest.mark.parametrize("column", ["peptide", "protein"])
def test_lists_of_one_level_are_a_union_and_two_levels_are_never_merged(write, column):
    first, second = (
        write(f"{column} | q_value\nAAK | {q}\n{own} | 0.5", f"{own}.txt") for own, q in (("CK", 0.2), ("DK", 0.1))
    )
    ids = only(fdrkit.read([first, second]))
    assert dict(zip(ids["id"], ids["q"], strict=True)) == {"AAK": 0.1, "CK": 0.5, "DK": 0.5}
    other = write(f"{'protein' if column == 'peptide' else 'peptide'} | q_value\nEK | 0.1", "other.txt")
    with pytest.raises(InputError, match="different levels"):
        fdrkit.read([first, other])


def test_unnamed_peptide_lists_are_known_by_recurring_between_files(tmp_path):
    search = simulate.dia_search(400, runs=2)
    files = [simulate.write(rows, "percolator", tmp_path / run)[0] for run, rows in search.groupby("run")]
    lists = fdrkit.read([path.rename(tmp_path / f"{number}.txt") for number, path in enumerate(files)])
    assert list(lists) == ["peptide"]
    assert lists["peptide"].n_target == search.query("not is_decoy")["peptide"].nunique()


def test_add_decoy_reaches_picked_proteins_and_derived_levels():
    search = simulate.search(3000, "sound_entrapment")
    lists = fdrkit.levels.with_levels({"table": as_list(search, add_decoy=0)})
    assert fdrkit.diagnostics.picked_protein(lists["table"])["q"].min() == 0
    assert lists["peptide_derived"]["q"].min() == 0


def test_protein_col_names_dianns_groups():
    table = pd.DataFrame({"Run": "a", "Precursor.Id": ["x", "y"], "Q.Value": 0.001, "Global.PG.Q.Value": [0.1, 0.2]})
    lists = fdrkit.read(table.assign(**{"Protein.Group": ["P1", "P2"], "Genes": "G"}), protein_col="Genes")
    assert list(lists["protein_group_global"]["id"]) == ["G"]


def test_maxquants_note_on_recomputing_appears_only_where_it_happened(write):
    assert says(fdrkit.read(write(MAXQUANT))["psm"].notes, "notes.recomputed")
    assert not says(fdrkit.read_scores(write(MAXQUANT)).notes, "notes.recomputed")
