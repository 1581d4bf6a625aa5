"""The first page says what applies to this file, and its commands work."""

import re
import shlex

import pandas as pd
import pytest
from helpers import run, said, says

import fdrkit
from fdrkit import simulate
from fdrkit.core.messages import number_of, say
from fdrkit.report import Report, sections

PERCENT = re.compile(r"[\d.]+%")
PROTEIN_GROUPS = said("levels.protein.title").pattern


@pytest.fixture
def page(monkeypatch, tmp_path):
    def text_of(files, *names, **parameters):
        shown = []
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr("fdrkit.report.document.display", lambda data, **_: shown.append(data["text/markdown"]))
        report = Report("table", {"inputs": files, "figures": False, **parameters})
        audit = fdrkit.audit(fdrkit.read(report.inputs, **report.read_options), **report.audit_settings)
        for name in names or ["verdict"]:
            getattr(sections, name)(report, audit)
        return re.sub(r"\\(.)|</?span[^>]*>", r"\1", "".join(shown))

    return text_of


def commands(text):
    return [shlex.split(line.strip("`")) for line in re.findall(r'fdrkit-command">\n\n(.*)', text)]


def test_the_usual_export_ends_in_a_command_that_works(page, tmp_path):
    search = simulate.search(20_000, "repeats").query("q <= 0.01 and not is_decoy").rename(columns={"q": "my q"})
    search[["scan", "my q", "peptide", "protein"]].to_csv(path := tmp_path / "my $file's.csv", index=False)
    text = page([path], id_col="scan", q_col="my q")
    (rate,) = re.findall(rf"\| {PROTEIN_GROUPS} \| [\d,]+ \| ([^|]+) \| {said('evidence.from_q_values').pattern}", text)
    assert PERCENT.fullmatch(rate) or said("up_to", value=PERCENT).fullmatch(rate)
    assert says(text, "summary.not_tested")
    (command,) = commands(text)
    assert "by an estimate" in run(*command[1:], cwd=tmp_path).stdout
    assert 0 < len(pd.read_csv(tmp_path / command[-1])) < len(search)


def test_a_bad_run_is_on_the_first_page_with_the_way_to_leave_it_out(page, tmp_path):
    text = page(simulate.write(simulate.search(20_000, "empty_run"), "table", tmp_path))
    subgroup = say("checks.subgroups.by.run", name="simulated_4")
    observed = said("checks.subgroups.observed", rate=re.compile(r"\d\d%"), subgroup=subgroup)
    assert re.search(rf"\| {said('outcomes.caution').pattern} \| {observed.pattern}", text)
    assert ["fdrkit", "audit", "simulated_table.tsv", "-p", "exclude_runs", "simulated_4"] in commands(text)


def test_no_advice_has_already_been_followed(page, tmp_path):
    search = simulate.dia_search(2000)
    texts = [
        page(simulate.write(search.query(keep), "diann", tmp_path))
        for keep in ("q <= 1", "q <= 0.01", "q <= 0.01 and not is_decoy")
    ]
    assert [(says(text, "advice.diann.decoys"), says(text, "advice.diann.uncut")) for text in texts] == [
        (False, False),
        (False, True),
        (True, True),
    ]


def test_dia_without_decoys_leads_with_what_it_does_show(page, tmp_path):
    search = simulate.dia_search(2000).query("q <= 0.01 and not is_decoy and (run != 'simulated_3' or scan % 5 == 0)")
    text = page(simulate.write(search, "diann", tmp_path))
    listed, passing = (rows["peptide"].nunique() for rows in (search, search[search["global_q"] <= 0.01]))
    assert re.search(rf"\| {said('levels.precursor.title').pattern} \| {listed:,} \|.* \| {passing:,} \|", text)
    assert says(text, "summary.not_tested")
    assert says(text, "checks.runs.observed", runs=number_of(1, "run"), run="simulated_3")


def test_one_run_has_no_merged_runs(page, tmp_path):
    files = simulate.write(simulate.dia_search(2000, runs=1), "diann", tmp_path)
    text = page(files, "verdict", "scope", "runs", "methods")
    assert "best run" not in text
    assert not says(text, "figure.list.precursor_min_run_q")


def test_the_export_facts_are_printed_with_their_origin(page, tmp_path):
    files = simulate.write(simulate.search(10_000).query("q <= 0.01 and protein_q <= 0.01"), "fragpipe", tmp_path)
    text = page(files, "verdict", "methods", two_pass=False)
    among = say("notes.fact.filter_among", level=say("levels.protein.many"))
    assert f"{among} | 1% | {say('notes.origin.tool')}" in text
    assert f"{say('notes.answer.false')} | {say('notes.origin.user')}" in text


def test_a_tool_that_cannot_export_decoys_is_not_asked_to(page, tmp_path):
    search = simulate.search(3000).query("q <= 0.01 and not is_decoy")
    text = page(simulate.write(search, "spectromine", tmp_path))
    asking = ("next.no_figure", "advice.any.decoys", "advice.any.uncut", "advice.spectromine.uncut")
    assert not any(says(text, key) for key in asking)
    assert says(text, "notes.entrap")


def methods_paragraph(text):
    (paragraph,) = (line for line in text.splitlines() if line.startswith("> ") and says(line, "methods.audited"))
    return paragraph


def any_level(form):
    return "|".join(said(f"levels.{unit}.{form}").pattern for unit in ("psm", "precursor", "peptide", "protein"))


def box(text):
    return " ".join(re.findall(r"^> ?(.*)", text.partition(f"| {say('columns.level')}")[0], re.MULTILINE)).replace(
        "**", ""
    )


@pytest.mark.parametrize(
    ("file", "rows", "peptides", "proteins"),
    [
        ("data/diann/phrp_2.0_hela.report.parquet", "Precursor.Id", "Stripped.Sequence", "Protein.Group"),
        ("exports/diann_15_runs.report.tsv.gz", "Precursor.Id", "Stripped.Sequence", "Protein.Group"),
        ("data/spectronaut/alphabase.tsv", "FG.LabeledSequence FG.Charge", "PEP.StrippedSequence", "PG.ProteinGroups"),
        ("data/alphadia/proteobench_1.7.2.precursors.tsv.gz", "mod_seq_charge_hash", "sequence", "pg"),
        ("more-data/fragpipe/iodination_no_decoys.psm.tsv.gz", "Spectrum", "Peptide", "Protein"),
        ("data/maxquant/qpx.evidence.txt", "id", "Sequence", "Leading razor protein"),
        ("more-data/pd/camprotr_TMT_PSMs.txt.gz", "PSMs Peptide ID", "Sequence", None),
    ],
)
def test_the_methods_paragraph_has_the_files_own_counts(page, data, file, rows, peptides, proteins):
    path = data.parent / file
    table = pd.read_parquet(path) if path.suffix == ".parquet" else pd.read_csv(path, sep="\t")
    if "Reverse" in table:
        table = table[table["Reverse"].isna() & table["Potential contaminant"].isna() & table["Score"].notna()]
    text = page([path], "verdict", "levels", "stability", "equal_chance", "pep", "methods")
    n_rows = len(table[[rows] if rows in table else rows.split()].drop_duplicates())
    n_peptides = table[peptides].str.upper().str.replace("I", "L").nunique()
    level = said("methods.level_with_fdr", n=re.compile(r"(\d[\d,]*)"), level=re.compile(any_level("many")))
    held = level.findall(methods_paragraph(text))
    assert held[:2] == [f"{n_rows:,}", f"{n_peptides:,}"]
    assert proteins is None or held[2] == f"{table[proteins].nunique():,}"
    assert re.findall(rf"^\| (?:{any_level('title')}) \| ([\d,]+) \|", text, re.MULTILINE)[:3] == held


def test_the_authors_are_not_said_to_have_applied_fdrkits_filter(page, more_data):
    paragraph = methods_paragraph(page([more_data / "fragpipe/iodination_no_decoys.psm.tsv.gz"], "methods"))
    assert say("methods.filter_assumed", alpha="1%", level=say("levels.protein.many")) in paragraph
    assert "3,828" not in paragraph
    unsaid = ("notes.q_from_peps", "methods.recomputed", "methods.accepted", "methods.accepted_run_wise")
    assert not any(says(paragraph, key) for key in unsaid)


def test_a_diann_report_opens_with_the_proteins_that_fail(page, data):
    headline = say("summary.filter", level=say("rows.protein.many"))
    passing = say("summary.passing", n=2816, total=3244, level=say("levels.protein.many"), alpha="1%")
    assert box(page([data / "diann/phrp_2.0_hela.report.parquet"])).startswith(f"{headline}  {passing}")


def test_where_nothing_is_accepted_that_comes_first(page, faults):
    assert fdrkit.audit(fdrkit.read(faults / "nothing_accepted")).verdict == "NOT_EVALUABLE"
    assert box(page([faults / "nothing_accepted"])).startswith(say("summary.nothing_passes", alpha="1%"))


def test_a_figure_far_above_the_stated_one_calls_for_the_filter(page, faults):
    path = faults / "nothing_contradicts_beside_own_threefold_figure"
    assert said("summary.filter").match(box(page([path])))
    assert len(fdrkit.accepted(fdrkit.read(path))) == pytest.approx(400, rel=0.05)


def test_runs_overlap_by_peptide_whatever_their_scan_numbers(faults):
    assert set(fdrkit.audit(fdrkit.read(faults / "overlap_by_scan_number")).tables["run_jaccard"]["jaccard"]) == {1}


def test_no_threshold_past_the_export_is_shown(page, data):
    text = page([data / "fragpipe/prest_A1.psm.tsv"], "stability")
    assert re.findall(r"^\| ([\d.]+)%", text, re.MULTILINE) == ["0.5", "1", "2"]


def test_each_of_two_searches_is_named_with_its_own_finding_and_command(page, tmp_path):
    searches = {"lax": simulate.search(20_000, "low_decoys"), "sound": simulate.search(20_000, "repeats")}
    inputs = {name: simulate.write(search, "table", tmp_path / name) for name, search in searches.items()}
    text = page(inputs, "verdict", "methods")
    assert says(box(text), "named", name="lax", text=said("summary.unreliable"))
    assert says(box(text), "named", name="sound", text=said("summary.filter"))
    assert [command[1:3] for command in commands(text)] == [["filter", "sound/simulated_table.tsv"]]
    assert all(says(text, "methods.searched_unknown", data=say("methods.data_of", name=name)) for name in searches)


def test_a_command_names_a_folder_as_the_user_did_and_no_absolute_path(page, tmp_path, monkeypatch):
    files = simulate.write(simulate.search(20_000, "repeats"), "mokapot", tmp_path / "my runs/-a")
    assert commands(page([tmp_path / "my runs/-a"]))[0][2] == "my runs/-a"
    monkeypatch.setattr("getpass.getuser", lambda: "my runs")
    text = page(files)
    assert commands(text)[0][2:4] == [f"PATH/TO/{path.name}" for path in files]
    assert "my runs" not in text


@pytest.mark.parametrize(("fdr", "shown"), [(0.01, "1%"), (1, "100%")])
def test_the_search_settings_reach_the_byline_the_notes_and_the_methods(page, tmp_path, fdr, shown):
    files = simulate.write(simulate.search(3000).query("q <= 0.01"), "maxquant", tmp_path)
    assert says(page(files, "methods"), "methods.brackets.advice")
    (settings := tmp_path / "parameters.txt").write_text(
        f"Parameter\tValue\nVersion\t2.4.2.0\nPSM FDR\t{fdr}\nProtein FDR\t{fdr}\nFasta file\tD:\\human.fasta\n"
    )
    text = page(files, "verdict", "methods", search_settings=str(settings))
    assert "· MaxQuant 2.4.2.0 ·" in text
    assert f"| {say('notes.setting.protein_fdr')} | {shown} |" in text
    assert says(text, "advice.maxquant.uncut") == (fdr < 1)
    has_brackets = says(text, "methods.filter_assumed") or says(text, "methods.if_filtered.advice")
    assert says(text, "methods.brackets.advice") == has_brackets


def test_advice_to_lift_the_filters_stays_while_one_of_them_is_on(page, tmp_path):
    files = simulate.write(simulate.search(3000).query("q <= 0.01"), "maxquant", tmp_path)
    (settings := tmp_path / "parameters.txt").write_text(
        "Parameter\tValue\nVersion\t2.4.2.0\nPSM FDR\t1\nProtein FDR\t0.01\n"
    )
    text = page(files, search_settings=str(settings))
    assert f"| {say('notes.setting.psm_fdr')} | 100% |" in text
    assert says(text, "advice.maxquant.uncut")


def test_a_run_that_stands_apart_by_overlap_is_not_shown_by_its_usual_size(page, tmp_path):
    rows = [
        (f"run{run}", f"{'AC'[run == 3]}{'G' * (n % 20)}{'S' * (n // 20)}K") for run in range(4) for n in range(200)
    ]
    table = pd.DataFrame(rows, columns=["run", "peptide"]).assign(q=0.001, is_decoy=False)
    table.to_csv(path := tmp_path / "runs.csv", index_label="id")
    text = page([path], "verdict", "runs")
    assert says(text, "checks.runs.observed_overlap", run="run3", share="0%")
    assert says(text, "checks.runs.expected", n="100%")
    assert not says(text, "runs.like_fractions")
    table.assign(peptide=["DEFH"[at // 200] + one for at, one in enumerate(table["peptide"])]).to_csv(
        path, index_label="id"
    )
    text = page([path], "verdict", "runs")
    assert says(text, "runs.like_fractions")
    assert not says(text, "checks.runs.observed_overlap")
