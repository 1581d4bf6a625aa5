"""Every remedy that a refusal suggests is followed, and none may end in a second refusal."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
from conftest import SHARED
from helpers import only

import fdrkit
from fdrkit import InputError, simulate

SEARCH = simulate.search(1500, runs=2).astype({"peptide": str, "protein": str})
NAMED = pd.DataFrame({"Scan no": SEARCH["scan"], "Source file": SEARCH["run"], "Pep seq": SEARCH["peptide"]})
MARKED = NAMED.assign(Accession=SEARCH["protein"])
TARGETS = ~SEARCH["is_decoy"]
UNKNOWN_MARK = np.where(TARGETS, "", "fake:") + SEARCH["protein"].str.replace(
    r"^rev_|^decoy_", "", regex=True, case=False
)
TABLES = {
    "a q-value under another name": NAMED.assign(**{"PSM FDR": SEARCH["q"], "Best $core's score": SEARCH["score"]}),
    "a score of text beside one of numbers": MARKED.assign(AScore="S3:Phospho:12", Mine_score=SEARCH["score"]),
    "an FDR in per cent": MARKED.assign(FDR=100 * SEARCH["q"], Xcorr=SEARCH["score"]),
    "a score that is lower for better matches": MARKED.assign(Distance_score=-SEARCH["score"]),
    "a decoy column that is no label": MARKED.assign(Decoy_gap=SEARCH["pep"], Xcorr=SEARCH["score"]),
    "an unknown decoy mark": NAMED.assign(Accession=UNKNOWN_MARK, Xcorr=SEARCH["score"]),
    "an empty q-value": MARKED.assign(**{"My q-value": np.nan, "Xcorr": SEARCH["score"]}),
    "decoys that come last": MARKED.assign(Xcorr=SEARCH["score"]).iloc[np.argsort(~TARGETS, kind="stable")],
    "scores alone": MARKED.assign(Xcorr=SEARCH["score"])[TARGETS],
    "ambiguous commas": MARKED.assign(Xcorr=(SEARCH["score"] + 20).map("{:.3f}".format).str.replace(".", ",")),
    "a tool's table with a q-value of the user's": pd.DataFrame(
        {
            "scannum": SEARCH.index,
            "hyperscore": 1,
            "expectscore": SEARCH["pep"],
            "protein": "P1",
            "my qval": SEARCH["q"],
        }
    ),
    "a .pin": pd.DataFrame(
        {"SpecId": SEARCH.index, "Label": np.where(TARGETS, 1, -1), "ScanNr": SEARCH.index}
        | {"Xcorr": SEARCH["score"], "lnExpect": -SEARCH["score"], "Peptide": SEARCH["peptide"], "Proteins": "P1"}
    ),
}
REAL = sorted(
    path
    for pattern in ("data/*/*", "more-data/*/*", "exports/*.gz", "faults/*/*", "cases/*/*")
    for path in SHARED.glob(pattern)
    if path.is_file() and path.parent.name != "searches"
)


def remedies(message):
    """Each suggestion of a refusal: whether it is for the mixture model, and its parameters."""
    if (last := message.splitlines()[-1]).startswith("  -"):
        words = shlex.split(last.replace("--notebook mixture_pep", ""))
        yield "mixture_pep" in last, dict(zip(words[1::3], words[2::3], strict=True))
    if features := re.search(r"-p score_col NAME: (.*)", message):
        yield False, {"score_col": re.findall(r"'(.*?)'", features[1])[0]}
    if setting := re.search(r"set (decoy_prefix|decoy_regex) to '(.*?)'\.", message):
        yield False, {setting[1]: setting[2]}


def follow(path, message):
    results = []
    for is_mixture, options in remedies(message):
        if is_mixture:
            results.append(fdrkit.estimate_peps(fdrkit.read_scores(path, **options)).hits)
        else:
            results.append(only(fdrkit.audit(fdrkit.read(path, **options)).lists))
    return results


@pytest.mark.parametrize("name", TABLES)
def test_the_suggested_line_reads_the_table(name, tmp_path):
    TABLES[name].to_csv(path := tmp_path / "export.tsv", sep="\t", index=False)
    with pytest.raises(InputError) as refusal:
        fdrkit.read(path)
    (ids,) = follow(path, str(refusal.value))
    assert len(ids) == len(TABLES[name])
    if ids.n_decoy:
        assert ids.n_decoy == SEARCH["is_decoy"].sum()
        assert ids.sorted_q.at_most(0.01)[0] == pytest.approx((TARGETS & (SEARCH["q"] <= 0.01)).sum(), rel=0.02)


def test_no_remedy_for_a_shared_file_ends_in_a_second_refusal(data):
    followed = []
    for path in REAL:
        try:
            fdrkit.read(path)
        except InputError as refusal:
            followed += follow(path, str(refusal))
    assert len(followed) >= 3


def test_no_line_is_offered_that_would_fail(write):
    with pytest.raises(InputError, match=r"(?s)^(?!.*-p ).*cannot be read as a plain table either.*decoys only"):
        fdrkit.read(write("Spectrum name | Xcorr | Reversed\na | 1 | yes\nb | 2 | yes"))
