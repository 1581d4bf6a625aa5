"""Near copies, in building and in auditing, and entrapment for a fraction of the database."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import only

import fdrkit
from fdrkit import InputError, simulate
from fdrkit import diagnostics as d
from fdrkit.core.residues import RESIDUES, WATER
from fdrkit.entrapment.digestion import as_letters
from fdrkit.entrapment.near_copies import shared_fragments
from fdrkit.files.fasta import fasta_entries, tryptic_peptides


def ions(peptide):
    masses = [RESIDUES[letter] for letter in peptide]
    return np.concatenate([np.cumsum(masses)[:-1], np.cumsum(masses[::-1])[:-1] + WATER])


def shared(shuffle, original):
    return (np.abs(ions(shuffle)[:, None] - ions(original)) <= 0.02).any(axis=1).mean()


@pytest.fixture
def fasta(tmp_path):
    (path := tmp_path / "in.fasta").write_text(simulate.fasta(200))
    return path


def test_shared_fragments_are_those_of_a_plain_comparison():
    rng = np.random.default_rng(0)
    originals = ["".join(rng.choice(list("GANQSDEKLI"), 8)) for _ in range(500)]
    shuffles = ["".join(rng.permutation(list(one))) for one in originals]
    rows = (as_letters(side).reshape(-1, 9)[:, :-1] for side in (shuffles, originals))
    assert list(shared_fragments(*rows)) == pytest.approx(list(map(shared, shuffles, originals)))


@pytest.mark.parametrize("level", ["protein", "peptide"])
def test_few_shuffles_are_near_copies_and_those_are_counted(data, tmp_path, level):
    entries = fasta_entries(data / "entrapment/prest_iprg2016_with_labels.fasta")[:300]
    (path := tmp_path / "in.fasta").write_text("".join(f">P{n}\n{text}\n" for n, (_, text) in enumerate(entries)))
    database = fdrkit.entrap(path, tmp_path / "db", level=level)
    pairs = pd.read_csv(database.pairs, sep="\t")
    total = pairs["peptide_pair_index"].max()
    pairs = pairs.pivot(index="peptide_pair_index", columns="peptide_type", values="sequence").dropna()
    is_near = np.array(list(map(shared, pairs["p_target"], pairs["target"]))) > 0.4
    can_be_mended = ~pairs["target"].str[:-1].str.contains("[KR]") | (level == "peptide")
    assert is_near[can_be_mended].mean() < 0.01
    assert len(pairs) > 0.99 * total
    assert not is_near.any() or f"{is_near.sum()} of {len(pairs):,} entrapment peptides are near" in " ".join(
        database.summary
    )


def hits(entrapments):
    originals = [f"{name}ACDEFGK" for name in simulate.searches.sequences(np.arange(500)).categories]
    peptides = [*originals, *entrapments(originals)]
    proteins = ["P"] * len(originals) + ["P_p_target"] * (len(peptides) - len(originals))
    return fdrkit.read(
        pd.DataFrame({"id": range(len(peptides)), "q": 0.001, "peptide": peptides, "proteins": proteins}), r=1
    )


def test_an_alert_that_rests_on_near_copies_is_a_caution():
    audit = fdrkit.audit(
        hits(lambda originals: [one.replace("DEFGK", "EDFGK") for one in originals[:20]] + ["WWWWWWK"])
    )
    row = audit.tables["entrapment_near_copies"].iloc[0]
    assert (row["n_near_copies"], row["n_entrapment"], row["combined_fdp"]) == (20, 1, pytest.approx(2 / 501))
    assert (audit.verdict, audit.caution) == ("NOT_EVALUABLE", True)


def test_other_shuffles_of_accepted_originals_still_alert():
    audit = fdrkit.audit(hits(lambda originals: [one[-2::-1] + "K" for one in originals[:20]]))
    assert (audit.verdict, audit.tables["entrapment_near_copies"]["n_near_copies"][0]) == ("ALERT", 0)


@pytest.mark.parametrize("level", ["protein", "peptide"])
def test_a_fraction_has_all_originals_and_an_r_of_distinct_peptides(fasta, tmp_path, level):
    whole = fdrkit.entrap(fasta, tmp_path / "whole", level=level)
    part = fdrkit.entrap(fasta, tmp_path / "part", level=level, fraction=0.1, list_size=5000)
    everything, entries = (
        [
            {text for header, text in fasta_entries(one.fasta) if ("_p_target" in header) == side}
            for side in (False, True)
        ]
        for one in (whole, part)
    )
    assert entries[0] >= everything[0]
    assert entries[1] < everything[1]
    originals, entrapments = map(tryptic_peptides, entries) if level == "protein" else entries
    assert part.r == pytest.approx(len(entrapments - originals) / len(originals), rel=0.03)
    assert part.r == pytest.approx(0.1, abs=0.03)
    assert (part.pairs, yaml.safe_load(part.parameters.read_text())["r"]) == (None, pytest.approx(part.r, abs=1e-6))
    assert part.summary[-1].startswith("Among 5,000 peptides")


def test_a_fraction_and_a_fold_contradict_each_other(fasta, tmp_path):
    with pytest.raises(InputError, match="one of the two"):
        fdrkit.entrap(fasta, tmp_path / "db", fraction=0.1, fold=2)


def fraction_search(error, size, seed):
    """Returns the list, of which a share `error` is wrong, and that share as it came out."""
    rng = np.random.default_rng(seed)
    is_wrong = rng.random(size) < error
    proteins = np.where(is_wrong & (rng.random(size) < 0.1 / 1.1), "P_p_target", "P")
    table = pd.DataFrame({"id": range(size + 1), "q": [0.001] * size + [0.5], "proteins": [*proteins, "P_p_target"]})
    return only(fdrkit.read(table, r=0.1)), is_wrong.mean()


def test_the_combined_estimate_of_a_fraction_is_unbiased_and_shows_the_error_that_was_promised():
    error, _ = d.detectable_error(0.1, 5000)
    lists, truth = zip(*(fraction_search(error, 5000, seed) for seed in range(150)), strict=True)
    rows = pd.concat(d.entrapment(ids, [0.01]) for ids in lists)
    assert rows["combined_fdp"].mean() == pytest.approx(np.mean(truth), rel=0.07)
    assert ((rows["combined_lo"].to_numpy() <= truth) & (rows["combined_hi"].to_numpy() >= truth)).mean() >= 0.9
    assert (rows["combined_lo"] > 0.01).mean() == pytest.approx(0.8, abs=0.1)
    assert rows["paired_fdp"].isna().all()
    shown = lists[int(np.argmax(rows["combined_lo"]))]
    assert d.checks(shown).set_index("check")["caution"]["entrapment"]


def test_the_detectable_error_falls_with_the_list_and_the_fraction():
    errors = np.array([[d.detectable_error(r, size) for size in (2000, 20_000, 200_000)] for r in (0.1, 0.3, 1)])
    assert (np.diff(errors, axis=0) < 0).all()
    assert (np.diff(errors, axis=1) < 0).all()
    assert np.isnan(d.detectable_error(0.001, 100)).all()


@pytest.mark.parametrize(("enzyme", "cut", "restrict"), [("trypsin", "K*,R*,!*P", "P"), ("trypsin/p", "K*,R*", None)])
def test_the_search_settings(fasta, tmp_path, enzyme, cut, restrict):
    fdrkit.entrap(fasta, tmp_path / "db", enzyme=enzyme)
    text = (tmp_path / "db/README.md").read_text()
    diann, sage = re.search("`(diann --f .*)`", text)[1], re.search('`("enzyme".*)`', text)[1]
    assert "--no-refine-q" in shlex.split(diann)
    assert diann.endswith(f"--cut '{cut}'")
    assert json.loads(f"{{{sage}}}")["enzyme"]["restrict"] == restrict
