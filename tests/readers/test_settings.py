"""The search's settings."""

import json
import re

import pytest
from helpers import run, said

import fdrkit
from fdrkit import simulate

PRIVATE = "C:\\Users\\janedoe\\db\\human.fasta"
FILES = {
    "MaxQuant": f"<MaxQuantParams><maxQuantVersion>2.6</maxQuantVersion>"
    f"<fastaFiles><string>{PRIVATE}</string></fastaFiles><peptideFdr>0.01</peptideFdr></MaxQuantParams>",
    "DIA-NN": f"DIA-NN 2.6 Academia (Data-Independent Acquisition)\ndiann --cfg x\n[0:00] Loading FASTA {PRIVATE}\n"
    "Output will be filtered at 0.01 FDR",
    "FragPipe": "# FragPipe (2.6) runtime properties\nphi-report.filter=--prot 0.01\ndatabase.db-path="
    + PRIVATE.replace("\\", "\\\\"),
    "Spectronaut": f"Spectronaut 2.6\n ├─ Precursor Qvalue Cutoff:\t0,01\n ├─ Original File: {PRIVATE}",
    "Sage": json.dumps({"version": "2.6", "database": {"fasta": PRIVATE, "decoy_tag": "/home/janedoe"}}),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("tool", FILES)
def test_a_file_is_known_by_its_content_and_gives_no_path(tool, encoding, tmp_path):
    (path := tmp_path / "anything").write_text(FILES[tool], encoding, newline="\r\n")
    found = fdrkit.read_settings(path)
    assert (found["tool"], found["version"], found["database"]) == (tool, "2.6", "human.fasta")
    assert found.get("psm_fdr") == (None if tool == "Sage" else 0.01)
    assert "janedoe" not in str(found)
    for end in range(0, len(FILES[tool]), 7):
        path.write_text(FILES[tool][:end], encoding)
        try:
            assert fdrkit.read_settings(path)["tool"] == tool
        except fdrkit.InputError as error:
            assert "damaged" in str(error)


def folder_with(tmp_path, tool, scenario, name, settings):
    simulate.write(simulate.search(3000, scenario), tool, tmp_path)
    (tmp_path / name).write_text(settings)
    return fdrkit.audit(fdrkit.read(tmp_path))


def test_settings_turn_an_assumed_filter_into_a_stated_one(tmp_path):
    cut = simulate.Scenario(cut=0.002)
    audit = folder_with(tmp_path, "fragpipe", cut, "fragpipe.workflow", FILES["FragPipe"])
    assert ("protein", 0.01, "settings") in [
        (one.level, one.threshold, one.origin) for one in audit.lists["psm"].filters
    ]
    assert "as the search's settings say" in run("filter", tmp_path, "--out", f"{tmp_path}/kept/").stdout
    assert list(audit.tables["search_settings"].iloc[0][["setting", "value", "source"]]) == [
        "tool",
        "FragPipe",
        "fragpipe.workflow",
    ]


@pytest.mark.parametrize(
    ("settings", "note"),
    [(FILES["MaxQuant"], said("notes.settings.contradicted")), ("<MaxQuantPa", "is damaged")],
    ids=["contradicted", "damaged"],
)
def test_the_rows_win_and_a_damaged_file_gives_a_note(tmp_path, settings, note):
    audit = folder_with(tmp_path, "maxquant", "sound", "mqpar.xml", settings)
    assert any(re.search(note, warning) for warning in audit.warnings)
    assert audit.lists["psm"].facts.is_complete


@pytest.mark.parametrize(
    ("file", "version", "psm_fdr", "protein_fdr", "match_between_runs"),
    [
        ("maxquant/parameters.txt", "1.6.17.0", 1, 1, False),
        ("diann/report.log.txt", "1.8.2 beta 8", None, None, False),
        ("fragpipe/fragpipe.workflow", "19.1", 0.01, 0.01, False),
        ("settings/diann_1.7.log.txt", "1.7.16", 0.01, None, True),
        ("settings/diann_2.1.log.txt", "2.1.0", 0.01, None, True),
        ("settings/diann_cfg.log.txt", "1.9.2", 0.01, None, True),
        ("settings/mqpar_1.5.xml", "1.5.3.30", 0.01, 0.01, True),
        ("settings/mqpar_2.1.xml", "2.1.3.0", 0.01, 0.01, False),
        ("settings/fragpipe_22.workflow", "22.0", 0.01, 0.01, True),
        ("settings/fragpipe_24.workflow", "24.0", 0.01, 0.01, False),
        ("settings/sage.results.json", "0.14.6", None, None, None),
        ("settings/spectronaut_19.setup.txt", "19.5.241126.62635", 0.01, 0.01, None),
    ],
)
def test_real_files(data, file, version, psm_fdr, protein_fdr, match_between_runs):
    found = fdrkit.read_settings(data.parent / "studies" / file)
    names = ("version", "psm_fdr", "protein_fdr", "match_between_runs")
    assert [*map(found.get, names)] == [version, psm_fdr, protein_fdr, match_between_runs]
    assert "private" not in str(found)


def test_a_result_in_xml_gives_what_its_head_holds(data):
    (path,) = data.glob("*/comet_2014.pep.xml")
    assert fdrkit.read(path)["psm"].search_settings["version"] == "2014.02 rev. 0"
