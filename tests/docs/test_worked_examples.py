"""The manual's worked examples. A `pycon` block is its own test, and the examples in words are computed here."""

import doctest
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import run

import fdrkit
from fdrkit import diagnostics, plots, simulate
from fdrkit.diagnostics.decoy_pep import among_targets
from fdrkit.rollup.without_decoys import estimate_units, row_errors

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page(name), re.MULTILINE | re.DOTALL)


def says(name, words):
    return words in " ".join(page(name).split())


class ByValue(doctest.OutputChecker):
    """How pandas pads a table, and how many zeros it prints, is no part of an example."""

    def check_output(self, want, got, optionflags):
        return self.values(want) == self.values(got)

    @staticmethod
    def values(text):
        return [float(word) if re.fullmatch(r"-?\d+(\.\d+)?", word) else word for word in text.split()]


def examples_of(name):
    """Type a page's examples in order. Returns how they differ from what it shows, and the variables they leave."""
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(name, "pycon")), {}, name, name, 0)
    differences = []
    doctest.DocTestRunner(ByValue(), verbose=False).run(examples, out=differences.append, clear_globs=False)
    return "".join(differences), examples.globs


@pytest.mark.parametrize("name", sorted(path.name for path in DOCS.glob("*.md") if blocks(path.name, "pycon")))
def test_the_examples_give_what_the_page_shows(name):
    differences, variables = examples_of(name)
    assert not differences, differences
    assert variables


def test_an_example_must_match_in_its_values_but_not_in_its_layout():
    assert ByValue().check_output("  fdr\n0 0.010\n", "fdr\n0    0.01\n", 0)
    assert not ByValue().check_output("  fdr\n0 0.010\n", "fdr\n0    0.011\n", 0)
    assert not ByValue().check_output("alert 2.0\n", "pass 2.0\n", 0)


def test_the_share_of_false_targets_in_separate_searches():
    scores = [*range(1001, 1701), *np.linspace(1, 499, 300), *range(1, 1001)]
    rows = pd.DataFrame({"id": range(2000), "score": scores, "is_decoy": [False] * 1000 + [True] * 1000})
    rows["q"] = 1 - rows["score"] / 1701
    ids = fdrkit.read(rows, competition="separate", filtered_on="none")["table"]
    found = diagnostics.stability(ids, [0.5]).iloc[0]
    pi0 = found["FDR_hat"] * found["T_alpha"] / found["D_alpha"]
    assert says("methods.md", f"If 300 targets and 500 decoys rank there, π0 is {pi0:.1f}.")


def test_the_steps_of_the_estimate_without_decoys():
    _, variables = examples_of("levels.md")
    (rollup,) = fdrkit.audit(fdrkit.read(variables["targets"])).rollups.values()
    chances = row_errors(rollup.ids, np.arange(len(rollup.ids)))
    assert says("levels.md", f"add {chances[2000:].sum():.1f} errors, and each is false with a probability of")
    assert says("levels.md", f"false with a probability of {chances[-1]:.2f}.")

    estimate = estimate_units(rollup.level("peptide").units, chances, np.inf)
    of_true = np.nanmin(estimate.q)
    of_false, c = (estimate.wrong - 400 * of_true) / 20, of_true / (1 - of_true) / chances[0]
    assert says("levels.md", f"c is about {c:.1f}. That gives a P of {of_true:.3f} to each of the 400 true peptides")
    assert says("levels.md", f"and {of_false:.2f} to each of the 20 false ones")


def test_the_label_rules():
    rows = {"id": range(3), "proteins": "A", "is_decoy": [False, False, True], "q": [0.005, 0.005, 0.001]}
    counts = diagnostics.label_rules(fdrkit.read(pd.DataFrame(rows))["table"])
    words = {(1, 1): "Two proteins", (0, 1): "A decoy", (1, 0): "A target"}
    assert len(counts) == 4
    for row in counts.itertuples():
        assert re.search(rf"^\| `{row.label_rule}`[^|]*\| {words[row.T_alpha, row.D_alpha]}", page("levels.md"), re.M)


def test_the_pep_of_a_target():
    assert says("peps.md", f"a P of 0.6 becomes 0.6 / 1.4 = {among_targets(0.6, 1):.2f}.")


def test_the_outcome_of_the_entrapment_example():
    _, variables = examples_of("entrapment.md")
    checks = diagnostics.checks(fdrkit.read(variables["rows"], r=1)["table"]).set_index("check")
    assert checks.loc["entrapment", "caution"]
    assert says("entrapment.md", f"gets a caution. Its lower bound is {checks.loc['entrapment', 'value']:.1%}")


def test_the_plain_table(tmp_path):
    (text,) = blocks("exporting.md", "csv")
    (path := tmp_path / "plain.csv").write_text(text)
    ids = fdrkit.read(path)["table"]
    assert (ids.runs, ids.n_target, ids.n_decoy) == (["run1", "run2"], 2, 1)


def test_the_filter_writes_the_files_that_the_page_names(tmp_path):
    (path,) = simulate.write(simulate.search(8000), "fragpipe", tmp_path)
    path.rename(tmp_path / "psm.tsv")
    command = next(block for block in blocks("levels.md", "sh") if block.startswith("fdrkit filter"))
    run(*shlex.split(command)[1:], cwd=tmp_path)
    named = re.findall(r"^\| `(proteins\.tsv\.\S+)`", page("levels.md"), re.MULTILINE)
    assert {one.name for one in tmp_path.iterdir()} == {"psm.tsv", "proteins.tsv", *named}


@pytest.mark.parametrize("options", ["", *re.findall(r"\| `(-p [^`]+)` \|", page("entrapment.md"))])
def test_the_commands_that_build_an_entrapment_database(options, tmp_path):
    for seed, name in enumerate(["human.fasta", "arabidopsis.fasta"]):
        (tmp_path / name).write_text(simulate.fasta(20, 200, seed))
    command = blocks("entrapment.md", "sh")[0].splitlines()[0]
    run(*shlex.split(f"{command} {options}")[1:], cwd=tmp_path)
    assert {"entrapment.fasta", "audit.yml", "README.md"} <= {one.name for one in (tmp_path / "database").iterdir()}


def test_the_functions_that_replace_diagfdrs_exist():
    named = re.findall(r"`(d|plots)\.(\w+)`", page("diagfdr.md"))
    assert len(named) > 30
    assert [name for home, name in named if name not in (plots if home == "plots" else diagnostics).__all__] == []
