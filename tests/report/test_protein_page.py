"""proteins.html, in a real browser."""

import shutil

import numpy as np
import pandas as pd
import pytest

import fdrkit
from fdrkit import simulate
from fdrkit.report.protein_page import protein_page

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(not BROWSER, reason="Chromium is not on the PATH")
HOSTILE = "</script><img/src=x/onerror=alert(1)>$data<!--" + "X" * 120
GROUPS = 1000


class Reader:
    def __init__(self, page, folder):
        self.page, self.folder, self.rows = page, folder, page.locator("tbody tr")

    def open(self, audit=None, test=None, files=()):
        (self.folder / "report.html").write_text("The report")
        path = self.folder / "proteins.html"
        path.write_bytes(protein_page(audit, test, ["my.tsv"], False, "report.html", files))
        self.page.goto(path.as_uri())

    def shown(self):
        assert self.page.evaluate("document.documentElement.scrollWidth") <= self.page.viewport_size["width"]
        return [" ".join(text.split()) for text in self.rows.all_inner_texts()]

    def search(self, words):
        self.page.fill("#search", words)
        return self.shown()

    def told(self):
        """The names in each line under the box that has any."""
        lines = {
            line.get_attribute("id"): line.inner_text() for line in self.page.locator("[role=status] .match").all()
        }
        return {kind: text.partition(": ")[2] for kind, text in lines.items() if text}


@pytest.fixture(scope="module")
def browser():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=["--disable-background-networking"])


on_a_desktop = pytest.mark.parametrize("reader", [1280], indirect=True)


@pytest.fixture(params=[1280, 360])
def reader(request, browser, tmp_path):
    page, surprises = browser.new_page(viewport={"width": request.param, "height": 800}), []
    page.on("request", lambda request: request.url.startswith(tmp_path.as_uri()) or surprises.append(request.url))
    for event in ("pageerror", "dialog"):
        page.on(event, lambda surprise: surprises.append(surprise))
    yield Reader(page, tmp_path)
    page.close()
    assert surprises == []


@pytest.fixture(scope="module")
def audit():
    """A DIA-NN report in which P7 fails experiment-wide, and P8 has no precursor that passes."""
    numbers = pd.Series(range(GROUPS)).astype(str)
    table = pd.DataFrame({"Precursor.Id": numbers, "Protein.Group": "P" + numbers, "Genes": "G" + numbers, "Run": "a"})
    table[["Q.Value", "Global.Q.Value", "Global.PG.Q.Value"]] = 0.001
    table.loc[7, "Global.PG.Q.Value"], table.loc[8, "Global.Q.Value"] = 0.2, 0.3
    table.loc[9, ["Protein.Group", "Genes"]] = HOSTILE, "<b>bold</b>"
    table.loc[10:12, ["Protein.Group", "Genes"]] = "P04406", "GAPDH"
    table["Protein.Ids"] = table["Protein.Group"].mask(table.index == 10, "P04406;Q9NQI0")
    table["Stripped.Sequence"] = ["".join("ACDEFGHKMN"[int(digit)] for digit in number) + "R" for number in numbers]
    return fdrkit.audit(fdrkit.read(table))


def test_names_are_found_exactly_and_in_their_usual_forms(reader, audit):
    reader.open(audit)
    assert "996 of the 998 protein groups pass 1% FDR" in reader.page.inner_text("body")
    assert [row.split()[0] for row in reader.search("g1\nG22, TP53; MET")] == ["P1", "P22"]
    assert reader.page.inner_text("#missing") == "Not found: TP53, MET"
    exact, *partial = reader.search("G99")
    assert (exact.split()[:3], len(partial)) == (["P99", "G99", "Yes"], 10)
    assert all("Partial match" in row for row in partial)
    for form in ("sp|P04406|G3P_HUMAN", "gapdh", "P04406-2", ">sp|P04406|G3P_HUMAN Glyceraldehyde"):
        assert ["GAPDH" in row for row in reader.search(form)] == [True]
    assert "Q9NQI0 has 1 of this group's 3 peptides" in reader.search("Q9NQI0")[0]
    assert reader.search("P7")[0].startswith("P7 G7 No Its q-value is above 1%. 20%")
    assert reader.search(" G8 ")[0].startswith("P8 G8 No None of its rows passes 1%.")
    assert HOSTILE in reader.search("onerror")[0]
    assert reader.page.locator("img, b").count() == 0


def test_a_name_that_a_choice_hides_is_not_called_absent(reader, audit):
    reader.open(audit)
    reader.page.select_option("#choice", "false")
    assert len(reader.shown()) == 2 == (~audit.tables["protein_list"]["accepted"]).sum()
    assert reader.search("GAPDH") == []
    assert (reader.page.inner_text("#missing"), reader.page.inner_text("#hidden")[-5:]) == ("", "GAPDH")


def test_sorting_scrolling_and_going_back(reader, audit):
    reader.open(audit)
    page, shown = reader.page, reader.rows.count()
    page.click("#more")
    assert reader.rows.count() == 2 * shown < GROUPS
    assert page.evaluate("scrollY") > 0 == page.locator("thead").bounding_box()["y"]
    for _ in range(2):
        page.get_by_role("button", name="q-value").click()
    assert reader.shown()[0].startswith("P7 ")
    before = reader.search("G7")
    assert "my.tsv" in page.inner_text("body")
    page.get_by_text("Back to the report").click()
    page.wait_for_url("**/report.html")
    page.go_back()
    page.wait_for_selector("tbody tr")
    assert (page.input_value("#search"), reader.shown()) == ("G7", before)


def test_a_differential_result_is_looked_up(reader):
    matrix, sheet = simulate.abundances(300, 12)
    matrix.iloc[-1, :6] = None
    result = fdrkit.limrots(matrix, sheet, "condition", "~ condition + batch", niter=20)
    reader.open(test=result)
    top = result.tables["differential"].nlargest(1, "statistics").iloc[0]
    assert reader.search(top["id"].upper())[0].startswith(f"{top['id']} Yes {top['corrected.logfc']:.1f}"[:-1])
    assert "TREAT q-value" in reader.page.inner_text("thead")
    assert "Not tested: missing from a whole group." in reader.search(matrix.index[-1])[0]
    reader.search("")
    reader.page.select_option("#choice", "true")
    assert len(reader.shown()) == result.is_called.sum()


def written(path, **columns):
    pd.DataFrame(columns).to_csv(path, sep="\t", index=False)
    return path


@on_a_desktop
def test_a_pasted_list_grows_the_box_and_every_absent_name_is_told(reader, audit):
    reader.open(audit)
    box, absent = reader.page.locator("#search"), [f"ABSENT{number}" for number in range(120)]
    one_line = box.bounding_box()["height"]
    reader.search("G1\nG2\nG3\nG4")
    assert box.evaluate("box => box.scrollHeight <= box.clientHeight")
    assert box.bounding_box()["height"] > 2 * one_line
    reader.search("\n".join(absent))
    assert reader.told() == {"missing": ", ".join(absent)}
    reader.search("G1")
    assert box.bounding_box()["height"] == one_line
    for _ in range(2):
        reader.page.get_by_role("button", name="Gene").click()
        assert reader.rows.first.inner_text().split()[:2] == ["P1", "G1"]


@on_a_desktop
def test_entry_names_shared_peptides_and_failing_rows_are_found(reader, tmp_path):
    columns = {
        "Precursor.Id": ["AAAK2", "CCCK2", "DDDK2", "EEEK2", "FFFK2"],
        "Protein.Group": ["P04406", "P68366", "Q9BQE3", "P04637", "P00533"],
        "Protein.Ids": ["P04406", "P68363;P68366", "P68363;Q9BQE3", "P04637", "P00533"],
        "Protein.Names": ["G3P_HUMAN", "TBA4A_HUMAN", "TBA1C_HUMAN", "P53_HUMAN", "EGFR_HUMAN"],
        "Genes": ["GAPDH", "TUBA4A", "TUBA1C", "TP53", "EGFR"],
        "Q.Value": [0.001, 0.001, 0.001, 0.6, 0.7],
        "Decoy": [0, 0, 0, 0, 1],
    }
    reader.open(fdrkit.audit(fdrkit.read(written(tmp_path / "report.tsv", Run="a", **columns), filtered_on="none")))
    assert reader.search("g3p_human")[0].startswith("P04406 Also named G3P_HUMAN GAPDH")
    assert ["P68363 only shares peptides" in row for row in reader.search("P68363")] == [True, True]
    assert reader.search("TP53 P53_HUMAN P04637 EGFR P00533") == []
    assert reader.told() == {"unlisted": "TP53, P53_HUMAN, P04637", "missing": "EGFR, P00533"}


@on_a_desktop
def test_rows_that_the_reader_or_the_test_dropped_are_not_called_absent(reader, tmp_path):
    names = [*(f"Q{number:05d}" for number in range(40)), "CON__P02769", "P11111", "REV__P22222"]
    samples = [f"{group}{number}" for group in "ab" for number in range(3)]
    values = 2 ** np.random.default_rng(0).normal(25, 1, (len(samples), len(names)))
    columns = {
        **dict.fromkeys(("Protein IDs", "Majority protein IDs"), names),
        "Fasta headers": [f"sp|{name}|E{at}_HUMAN A protein GN=GENE{at} PE=1" for at, name in enumerate(names)],
        "Q-value": 0.001,
        "Potential contaminant": [""] * 40 + ["+", "", ""],
        "Only identified by site": [""] * 40 + ["", "+", ""],
        "Reverse": [""] * 40 + ["", "", "+"],
        **{f"LFQ intensity {sample}": column for sample, column in zip(samples, values, strict=True)},
    }
    columns["Fasta headers"][5] = ">Q00005 TREMBL:Q00005;Q86Y46 A keratin"
    path = written(tmp_path / "proteinGroups.txt", **columns)
    reader.open(fdrkit.audit(fdrkit.read(path)))
    assert [row.split()[0] for row in reader.search("GENE3 E4_HUMAN P11111 P22222")] == ["Q00003", "Q00004"]
    assert reader.told() == {"unlisted": "P11111", "missing": "P22222"}
    assert reader.search("Q86Y46")[0].startswith("Q00005")
    sheet = pd.DataFrame({"sample": samples, "group": [*"aaabbb"]})
    reader.open(test=fdrkit.limrots(path, sheet, "group", niter=10), files=[path])
    assert len(reader.search("GENE3 P02769 GENE41 P22222")) == 1
    assert reader.told() == {"unlisted": "P02769 (as CON__P02769), GENE41", "missing": "P22222"}


@on_a_desktop
def test_an_accession_is_found_within_any_longer_id(reader):
    rng = np.random.default_rng(1)
    forms = ["{}_HUMAN", "sp|{}|AB_YEAST", "anytag_{}", "X9__{}-2", "{}ups|CD_HUMAN_UPS", "lab_tr|{}|E_ECOLI", "{}.3"]
    accessions = [f"{rng.choice(['P', 'Q', 'A0A0B'])}{number}" for number in rng.permutation(range(10000, 10140))]
    accessions = [name if len(name) == 6 else f"A0A{name[-3:]}B{name[-3:]}" for name in accessions]
    matrix, sheet = simulate.abundances(len(accessions), 8)
    matrix.index = [rng.choice(forms).format(name) for name in accessions]
    reader.open(test=fdrkit.limrots(matrix, sheet, "condition", niter=10))
    for pasted in (" ".join(accessions), " ".join(accessions).lower()):
        assert sorted(row.split()[0] for row in reader.search(pasted)) == sorted(matrix.index)
        assert reader.told() == {}
    assert reader.search("CD_HUMAN P99999")
    assert reader.told() == {"missing": "P99999"}


@on_a_desktop
@pytest.mark.parametrize(("genes", "amount"), [(None, "no"), (["ALB", *[None] * 9], "few")])
def test_a_kind_of_name_that_the_input_lacks_is_not_called_absent(reader, genes, amount):
    columns = {"Precursor.Id": [*"ABCDEFGHIJ"], "Protein.Group": [f"NP_00{number}.1" for number in range(10)]}
    reader.open(fdrkit.audit(fdrkit.read(pd.DataFrame({**columns, "Genes": genes, "Run": "a", "Q.Value": 0.001}))))
    assert f"The input has {amount} gene names" in reader.page.inner_text("body")
    assert len(reader.search("GAPDH P04406 G3P_HUMAN NP_003 NP_777")) == 1
    assert reader.told() == {"unsearchable": "GAPDH, P04406, G3P_HUMAN", "missing": "NP_777"}


@on_a_desktop
def test_ids_with_the_same_middle_are_different_proteins(reader):
    table = pd.DataFrame({"Precursor.Id": [*"ABC"], "Protein.Group": [f"gnl|ECOLI|b{number}" for number in range(3)]})
    reader.open(
        fdrkit.audit(fdrkit.read(table.assign(Run="a", **{"Q.Value": [0.001, 0.001, 0.9]}), filtered_on="none"))
    )
    assert [row.split()[0] for row in reader.search("gnl|ECOLI|b0 gnl|ECOLI|b2")] == ["gnl|ECOLI|b0"]
    assert reader.told() == {"unlisted": "gnl|ECOLI|b2"}


@on_a_desktop
def test_a_subset_says_so(reader, audit):
    reader.open(fdrkit.audit(fdrkit.select(audit.lists, 'gene != "GAPDH"')))
    assert 'of a subset: only the rows where gene != "GAPDH"' in reader.page.inner_text("body")
    reader.search("GAPDH")
    assert reader.page.inner_text("#missing") == "Not found in this subset: GAPDH"


@on_a_desktop
def test_an_assumed_filter_gives_no_group_a_q_value(reader, tmp_path):
    peptides = ["".join("ACDEFGHKMN"[int(digit)] for digit in str(number)) + "R" for number in range(300)]
    columns = {"Spectrum": [f"a.{scan}.{scan}.2" for scan in range(300)], "Protein": [f"P{n % 50}" for n in range(300)]}
    path = written(tmp_path / "psm.tsv", **columns, Peptide=peptides, Probability=np.linspace(0.99, 1, 300))
    reader.open(audit := fdrkit.audit(fdrkit.read(path)))
    assert audit.summaries["psm"].evidence == "assumed"
    assert audit.tables["protein_list"]["q"].isna().all()
    assert "q-value" not in reader.page.inner_text("thead")
    assert "assumes that the tool's default filter" in reader.page.inner_text("body")


@on_a_desktop
def test_real_inputs_without_genes(reader, data):
    reader.open(fdrkit.audit(fdrkit.read(data / "sage/msmu_tmt.results.sage.tsv")))
    assert len(reader.search("GAPDH P04406")) == 1
    assert reader.told() == {"unsearchable": "GAPDH"}
    matrix = pd.read_csv(data / "differential/ups1_case4.csv.gz", index_col=0).iloc[:, :6]
    sheet = pd.DataFrame({"sample": matrix.columns, "group": [*"aaabbb"]})
    reader.open(test=fdrkit.limrots(matrix, sheet, "group", niter=10))
    spiked = [name.removesuffix("_HUMAN") for name in matrix.index if name.endswith("_HUMAN")]
    assert len(reader.search(" ".join(spiked))) == len(spiked) == 47


def test_real_groups_are_found_by_their_members(reader, data, more_data):
    reader.open(fdrkit.audit(fdrkit.read(data / "diann/phrp_2.0_hela.report.parquet")))
    assert len(reader.search("TP53, MET, KIT, RB1, GAPDH")) == 2
    assert reader.page.inner_text("#missing").count(",") == 2
    assert "Q9NQI0 has 1 of this group's 13 peptides" in reader.search("Q9NQI0")[0]
    assert [row.split()[0] for row in reader.search("P68363 G3P_HUMAN")] == ["P04406", "P68366", "Q9BQE3"]
    reader.open(fdrkit.audit(fdrkit.read(more_data / "fragpipe/iodination_no_decoys.psm.tsv.gz")))
    assert "only shares peptides" in reader.search("Q9BUF5")[0]
    assert reader.search("HSPA5")
    assert not reader.page.inner_text("#missing")
