"""Which column of the table goes with which row of the sample sheet."""

import numpy as np
import pandas as pd
import pytest
from experiments import IDS, TMT10, assert_finds_the_changes, compare, conditions_of, matrix, protein_groups, save
from helpers import run, says

import fdrkit
from fdrkit import InputError
from fdrkit.experiment.labels import isobaric_label

CONDITIONS = ["ctrl"] * 3 + ["drug"] * 3
NAMES = ["ctrl_1", "ctrl_2", "ctrl_3", "drug_1", "drug_2", "drug_3"]
SHEET = {"sample": NAMES, "condition": CONDITIONS}
ALTERNATING = ["ctrl", "drug"] * 5
REPORTER = "Reporter intensity corrected"


def numbered_runs():
    sheet = {"Run": list("415263"), "condition": ["drug", "ctrl"] * 3}
    return matrix([f"D:\\raw\\{number}.raw" for number in range(1, 7)], CONDITIONS), sheet


def labelled_channels():
    sheet = {"label": [f"TMT{label}" for label in TMT10], "condition": ALTERNATING}
    return protein_groups(REPORTER, range(1, 11), ALTERNATING), sheet


def two_plexes():
    names, plexes = [f"{number} set{plex}" for plex in "AB" for number in range(10)], np.repeat(["setA", "setB"], 10)
    conditions = ALTERNATING + ALTERNATING[::-1]
    sheet = {"plex": plexes, "channel": TMT10 * 2, "condition": conditions}
    return protein_groups(REPORTER, names, conditions, plexes), sheet


def named_runs():
    return matrix(NAMES, CONDITIONS), {"MS name": NAMES, "condition": CONDITIONS}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("example", [numbered_runs, labelled_channels, two_plexes, named_runs])
def test_order_letter_case_and_columns_of_numbers_never_change_the_match(example, seed):
    (table, sheet), rng = example(), np.random.default_rng(seed)
    assert_finds_the_changes(plain := compare(table, sheet))
    sheet = pd.DataFrame(sheet)
    for heading in rng.choice(["No", "mouse", "id", "index", "order", "replicate", "cage"], 3, replace=False):
        sheet[heading] = rng.permutation(len(sheet)) + 1
    sheet = sheet.astype(str).map(lambda cell: rng.choice([cell, cell.upper(), cell.lower()]))
    sheet = sheet.iloc[rng.permutation(len(sheet)), rng.permutation(sheet.shape[1])].reset_index(drop=True)
    found = conditions_of(compare(table, sheet.rename(columns=str.upper if seed % 2 else str.lower)))
    assert {column: name.lower() for column, name in found.items()} == conditions_of(plain)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("/data/{}.d", "{}.d.zip"),
        ("{}_uncalibrated.mzML", "D:\\raw\\{}.raw"),
        ("X2024.{}", "2024-{}"),
        ("D..raw.files.{}.raw", "{}"),
        ("D:\\raw files\\{}.raw", "D..raw.files.{}.raw"),
        ("{}.wiff2", "{}.WIFF"),
    ],
)
def test_endings_folders_and_the_dots_of_r_do_not_matter(heading, cell):
    result = compare(matrix(map(heading.format, NAMES), CONDITIONS), SHEET | {"sample": [*map(cell.format, NAMES)]})
    assert_finds_the_changes(result)
    assert not any("files" in name for name in result.data.sheet.index if "D..raw" not in heading)


def test_a_heading_that_the_matrix_has_too_is_still_a_heading():
    table = matrix(NAMES, CONDITIONS).drop(columns="Genes").rename(columns={"Protein.Group": "ID"})
    assert_finds_the_changes(compare(table, {"ID": NAMES, "arm": CONDITIONS}))


def test_punctuation_between_numbers_does_matter():
    names = ["a1_1", "a1_2", "a11_2", "b1_1", "b1_2", "b1_3"]
    with pytest.raises(InputError, match="no column for the sample 'a1_12'"):
        compare(matrix(names, CONDITIONS), SHEET | {"sample": [name.replace("a11_2", "a1_12") for name in names]})


def test_two_keys_that_disagree_are_both_named_and_sample_column_decides():
    table, sheet = matrix(NAMES, CONDITIONS), SHEET | {"label": NAMES[::-1]}
    with pytest.raises(InputError, match=r"two ways.*'sample'.*'label'.*sample_column"):
        compare(table, sheet)
    result = compare(table, sheet, sample_column="Label")
    assert conditions_of(result)["ctrl_1"] == "drug"
    assert says(result.data.steps[0], "steps.matched", key="'label'")


@pytest.mark.parametrize("names", [["1", "2", "3", "4", "5", "66"], list("abcdef")])
def test_a_name_that_matches_nothing_does_not_hand_the_match_to_row_numbers(names):
    with pytest.raises(InputError, match=f"no column for the sample '{names[0 if names[0] == 'a' else -1]}'"):
        compare(matrix("123456", CONDITIONS), {"No": range(1, 7), "sample": names, "condition": CONDITIONS})


def test_animal_numbers_are_never_channels():
    table = protein_groups(REPORTER, range(1, 11), ALTERNATING)
    with pytest.raises(InputError, match="no column for the sample"):
        compare(table, {"mouse": range(1, 11), "condition": ALTERNATING})
    by_group = TMT10[::2] + TMT10[1::2]
    assert_finds_the_changes(
        compare(table, {"sample": range(1, 11), "tag": by_group, "condition": sorted(ALTERNATING)})
    )


def test_a_suggestion_never_names_a_sample_of_another_group():
    table = matrix([*NAMES, "drug_4"], [*CONDITIONS, "drug"])
    with pytest.raises(InputError, match="'ctrl_4'") as refusal:
        compare(table, {"sample": [*NAMES, "ctrl_4"], "condition": [*CONDITIONS, "ctrl"]})
    assert "Did you mean" not in str(refusal.value)
    with pytest.raises(InputError, match="Did you mean 'drug_4'"):
        compare(table, {"sample": [*NAMES, "durg_4"], "condition": [*CONDITIONS, "drug"]})


@pytest.mark.parametrize(
    ("cell", "label"),
    [
        *(("TMT10plex-Lys126C", "126"), ("TMT10-127N", "127N"), ("tmt128_c", "128C"), ("TMT131", "131N")),
        *(("NT=TMT130N;AC=PRIDE:1", "130N"), ("TMTpro16plex-Nter134N", "134N"), ("itraq114", "114"), ("X129", "129N")),
        *(("label free sample", ""), ("1260", ""), ("mouse 127", "")),
    ],
)
def test_labels_are_known_in_their_usual_spellings(cell, label):
    assert isobaric_label(cell) == label


def sdrf(files, conditions, labels="label free sample", **columns):
    sources = [f"source {number}" for number in range(len(files))]
    rows = {"source name": sources, "comment[label]": labels, "comment[data file]": files}
    return pd.DataFrame(rows | columns | {"factor value[treatment]": conditions})


def test_labels_follow_the_order_in_mqpar_and_are_otherwise_an_assumption(tmp_path):
    order = [*TMT10[1:], TMT10[0]]
    save(tmp_path / "txt/proteinGroups.txt", protein_groups(REPORTER, range(1, 11), ALTERNATING))
    sheet = sdrf(["plex.raw"] * 10, ALTERNATING, [f"TMT{label}" for label in order])
    assert says(fdrkit.study(tmp_path / "txt", sheet).test.data.steps, "steps.labels_assumed")
    labels = "".join(f"<internalLabel>TMT10plex-Lys{label}</internalLabel>" for label in order)
    (tmp_path / "txt/mqpar.xml").write_text(
        f"<MaxQuantParams><isobaricLabels>{labels}</isobaricLabels></MaxQuantParams>"
    )
    assert_finds_the_changes(fdrkit.study(tmp_path / "txt", sheet).test)


def test_some_labels_of_an_unknown_kit_are_refused():
    with pytest.raises(InputError, match="List every channel"):
        compare(protein_groups(REPORTER, range(7), ALTERNATING[:7]), {"channel": TMT10[:6], "condition": CONDITIONS})


def write_links(folder, kind, files, experiments):
    if kind == "mqpar.xml":
        lists = ("".join(f"<string>{one}</string>" for one in some) for some in (files, experiments))
        text = "<MaxQuantParams><filePaths>{}</filePaths><experiments>{}</experiments></MaxQuantParams>"
        (folder / kind).write_text(text.format(*lists))
        return
    rows = pd.DataFrame({"Raw file": [name.removesuffix(".raw") for name in files], "Experiment": experiments})
    if kind == "evidence.txt":
        rows = pd.DataFrame(
            {"Leading razor protein": IDS, "Sequence": [f"PEP{'A' * n}K" for n in range(len(IDS))]}
        ).merge(rows, how="cross")
        rows = rows.assign(Score=90.0, PEP=np.linspace(0, 0.001, len(rows)), Reverse=None, id=range(len(rows)))
    save(folder / kind, rows)


@pytest.mark.parametrize("kind", ["summary.txt", "mqpar.xml", "evidence.txt"])
def test_raw_files_lead_to_maxquants_experiments_even_where_their_names_mislead(tmp_path, kind):
    files = [f"{name}.raw" for name in NAMES[::-1]]
    save(tmp_path / "txt/proteinGroups.txt", protein_groups("LFQ intensity", NAMES, CONDITIONS))
    write_links(tmp_path / "txt", kind, files, NAMES)
    assert_finds_the_changes(fdrkit.study(tmp_path / "txt", sdrf(files, CONDITIONS)).test)


def test_a_report_whose_match_needed_a_design_file_verifies(tmp_path):
    files = [f"run{number}.raw" for number in range(6)]
    save(tmp_path / "data/txt/proteinGroups.txt", protein_groups("LFQ intensity", NAMES, CONDITIONS))
    write_links(tmp_path / "data/txt", "summary.txt", files, NAMES)
    sheet = save(tmp_path / "data/sdrf.tsv", sdrf(files, CONDITIONS))
    run("audit", tmp_path / "data/txt", "-p", "samples", sheet, "--to", "csv", "--out", tmp_path / "out")
    assert run("verify", tmp_path / "out", "--inputs", tmp_path / "data").stdout.endswith("Verified.\n")


def test_an_msstatstmt_annotation_with_fractions_and_references(tmp_path):
    conditions = ["Norm", "ctrl", "drug", "ctrl", "drug", "Empty"] * 2
    plexes = np.repeat(["E1", "E2"], 6)
    names = [f"{number % 6} {plex}" for number, plex in enumerate(plexes)]
    save(tmp_path / "txt/proteinGroups.txt", protein_groups(REPORTER, names, conditions, plexes))
    write_links(tmp_path / "txt", "summary.txt", ["a1", "a2", "b1", "b2"], ["E1", "E1", "E2", "E2"])
    rows = [
        (f"{'ab'[at // 6]}{fraction}", fraction, 1, f"channel.{at % 6}", condition, f"Mixture{at // 6}", f"m{at}")
        for fraction in (1, 2)
        for at, condition in enumerate(conditions)
    ]
    columns = ["Run", "Fraction", "TechRepMixture", "Channel", "Condition", "Mixture", "BioReplicate"]
    result = fdrkit.study(tmp_path / "txt", pd.DataFrame(rows, columns=columns)).test
    assert_finds_the_changes(result)
    table = result.tables["experiment"]
    assert list(table["role"][:6]) == ["reference", "sample", "sample", "sample", "sample", "left out"]
    assert (set(table["fraction"]), set(table["plex"])) == ({"1;2"}, {"Mixture0", "Mixture1"})


def test_rows_of_one_column_must_agree():
    table = matrix(NAMES, CONDITIONS)
    with pytest.raises(InputError, match="lists 'ctrl_1' twice"):
        compare(table, {"sample": [*NAMES, "ctrl_1"], "condition": [*CONDITIONS, "ctrl"]})
    sheet = {"file": [f"{n}.raw" for n in range(7)], "sample": [*NAMES, "ctrl_1"], "condition": [*CONDITIONS, "drug"]}
    with pytest.raises(InputError, match="one column 'ctrl_1', but they differ in 'condition'"):
        compare(table, sheet)
    assert len(compare(table, sheet | {"condition": [*CONDITIONS, "ctrl"]}).data.sheet) == 6


def test_runs_of_one_name_are_told_apart_by_their_folders():
    paths = [f"D:\\{name[:4]}\\rep{name[-1]}.raw" for name in NAMES]
    long = matrix(paths, CONDITIONS).melt(["Protein.Group", "Genes"], var_name="File.Name", value_name="PG.MaxLFQ")
    passing = dict.fromkeys(["Q.Value", "Global.Q.Value", "Global.PG.Q.Value"], 0.001)
    long = long.assign(Run=long["File.Name"].str[-8:-4], **{"Precursor.Id": long["Protein.Group"] + "K2"}, **passing)
    for cells in (paths, [path[3:].replace("\\", "/") for path in paths]):
        assert_finds_the_changes(result := compare(long, SHEET | {"sample": cells}))
        assert "D:" not in result.tables["experiment"].to_csv()
    with pytest.raises(InputError, match="with its folder"):
        compare(long, SHEET | {"sample": [path[-8:] for path in paths]})


def test_a_channel_and_a_run_find_the_heading_that_joins_them():
    runs, channels = np.repeat(["a", "b", "c"], 2), ["SILAC light", "SILAC heavy"] * 3
    table = matrix([f"{run}_{'LH'[at % 2]}" for at, run in enumerate(runs)], ALTERNATING[:6], runs)
    result = compare(table, sdrf([f"{run}.raw" for run in runs], ALTERNATING[:6], channels))
    assert_finds_the_changes(result)
    assert list(result.tables["experiment"]["plex"]) == list(runs)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("sheet.csv", "".join(f"{name},{name[:4]}\n" for name in NAMES)),
        ("sheet.txt", "sample condition\n" + "".join(f"{name} {name[:4]}\n" for name in NAMES)),
        ("sheet.txt", "id arm\n" + "".join(f"{name} {name[:4]}\n" for name in NAMES)),
        (
            "sheet.txt",
            '"sample" "group"\n' + "".join(f'"{at}" "{name}" "{name[:4]}"\n' for at, name in enumerate(NAMES)),
        ),
        ("sheet.tsv", "sample\tgroup\treplicate\t\n" + "".join(f"{name}\t{name[:4]}\t1\n" for name in NAMES)),
        ("files.fp-manifest", "".join(f"/d/r{at}.raw\t{name[:4]}\t{name[-1]}\tDDA\n" for at, name in enumerate(NAMES))),
    ],
    ids=["no header", "spaces", "spaces and odd headings", "write.table", "stray tab", "manifest"],
)
def test_a_sheet_keeps_all_its_samples_however_it_was_saved(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert conditions_of(compare(matrix(NAMES, CONDITIONS), tmp_path / name)) == dict(
        zip(NAMES, CONDITIONS, strict=True)
    )
