"""The traps in mzIdentML, pepXML and idXML, and the limits on any XML."""

import pytest
from helpers import counts

import fdrkit
from fdrkit import InputError
from fdrkit.files.source import MAX_LINE


@pytest.fixture
def read(tmp_path):
    def read_document(text, encoding="utf-8", **options):
        (tmp_path / "export.txt").write_text(text, encoding)
        return fdrkit.read(tmp_path / "export.txt", **options)

    return read_document


def mzid(*spectra, is_decoy=""):
    """Each spectrum is a list of items: rank, accessions, and values by CV number."""
    accessions = sorted({name for items in spectra for _, names, _ in items for name in names.split()})
    sequences = "".join(
        f'<DBSequence id="{name}" accession="{name}"/><PeptideEvidence id="{name}" dBSequence_ref="{name}" {is_decoy}/>'
        for name in accessions
    )

    def item(rank, names, values):
        evidence = "".join(f'<PeptideEvidenceRef peptideEvidence_ref="{name}"/>' for name in names.split())
        scores = "".join(
            f'<cvParam accession="MS:{term}" name="any name" value="{value}"/>' for term, value in values.items()
        )
        return f'<SpectrumIdentificationItem rank="{rank}">{evidence}{scores}</SpectrumIdentificationItem>'

    results = "".join(
        f'<SpectrumIdentificationResult spectrumID="{number}">{"".join(item(*one) for one in items)}'
        "</SpectrumIdentificationResult>"
        for number, items in enumerate(spectra)
    )
    return f"<MzIdentML>{sequences}{results}</MzIdentML>"


@pytest.mark.parametrize("is_decoy", ["", 'isDecoy="false"'])
def test_mzid_decoys_known_only_by_accession(read, is_decoy):
    document = mzid([(1, "P1 XXX_P2", {1001171: 50})], [(1, "XXX_P2", {1001171: 9})], is_decoy=is_decoy)
    ids = read(document)["psm"]
    assert (list(ids["is_decoy"]), ids.decoy_source) == ([False, True], "accession mark XXX_")
    assert list(read(document.replace("XXX_", "shuf-"), decoy_regex="^shuf")["psm"]["is_decoy"]) == [False, True]


def test_mzid_ranks(read):
    ids = read(mzid(
        [(1, "P1", {1001330: 0.1}), (1, "P2", {1001330: 0.01}), (2, "P3", {1001330: 0.001})],
        [(0, "P4", {1001330: 5}), (0, "P5", {1001330: 0})],
        [(1, "P6", {1001330: 1}), (1, "rev_P7", {1001330: 1})],
    ))["psm"]  # fmt: skip
    assert list(ids["proteins"]) == ["P2", "P5", "rev_P7"]
    assert list(ids["score"]) == [2, 3, 0]


def test_mzid_score_must_cover_the_matches(read):
    document = mzid(
        [(1, "P1", {1002257: 0.001, 1001171: 50})], [(1, "rev_P2", {1002257: 1, 1001171: 5})], [(1, "P3", {1001171: 9})]
    )
    assert list(read(document)["psm"]["score"]) == [50, 5, 9]
    assert read(document, min_score_coverage=0.5)["psm"].dropped == {"no score": 1}


def test_mzid_unknown_score_needs_its_direction(read):
    document = mzid([(1, "P1", {1009999: 1})], [(1, "rev_P2", {1009999: 5})])
    with pytest.raises(InputError, match=r"MS:1009999.*score_col"):
        read(document)
    with pytest.raises(InputError, match="score_direction"):
        read(document, score_col="MS:1009999")
    assert read(document, score_col="MS:1009999", score_direction="lower")["psm"]["score"].is_monotonic_decreasing


def test_mzid_own_q_values_with_a_recount(read):
    lists = read(
        mzid(
            [(1, "P1", {1001171: 50, 1002354: 0.001, 1001493: 0.01})],
            [(1, "rev_P2", {1001171: 5, 1002354: 0.4, 1001493: 0.9})],
        )
    )
    assert {name: list(ids["q"]) for name, ids in lists.items()} == {"psm": [0.001, 0.4], "psm_recount": [1, 1]}
    assert list(lists["psm"]["pep"]) == [0.01, 0.9]


def test_pepxml_alternative_proteins_and_probability(read):
    def query(name, other, probability):
        return (
            f'<spectrum_query spectrum="{name}"><search_hit hit_rank="1" peptide="AAK" protein="rev_P1 a; description">'
            f'<alternative_protein protein="{other}"/><search_score name="expect" value="0.1"/>'
            f'<peptideprophet_result probability="{probability}"/></search_hit>'
            '<search_hit hit_rank="2" peptide="CCK" protein="P9"/></spectrum_query>'
        )

    ids = read(f"<msms_pipeline_analysis>{query('a', 'P2', 0.9)}{query('b', 'rev_P2', 0.2)}</msms_pipeline_analysis>")[
        "psm"
    ]
    assert (list(ids["is_decoy"]), list(ids["pep"])) == ([False, True], [0.1, 0.8])


def idxml_run(engine, higher, *spectra):
    hit = '<PeptideHit score="{}" sequence="AAK"><UserParam name="target_decoy" value="{}"/></PeptideHit>'.format
    opening = f'<PeptideIdentification score_type="{engine}" higher_score_better="{higher}">'
    body = "".join(f"{opening}{''.join(hit(*one) for one in hits)}</PeptideIdentification>" for hits in spectra)
    return f'<IdentificationRun search_engine="{engine}">{body}</IdentificationRun>'


def test_idxml_direction_and_labels(read):
    run = idxml_run("OMSSA", "false", [(5, "decoy"), (0.01, "target+decoy")], [(1, "decoy")], [(0.1, "")])
    ids = read(f"<IdXML>{run}</IdXML>")["psm"]
    assert (list(ids["is_decoy"]), list(ids["score"])) == ([False, True], [2, 0])
    assert ids.dropped == {"other rank": 1, "neither a label nor a protein": 1}


def test_idxml_engines_are_counted_apart(read):
    first = idxml_run("OMSSA", "false", [(0.01, "target")], [(0.02, "target")], [(9, "decoy")])
    second = idxml_run(
        "Mascot", "true", [(90, "target")], [(80, "target")], [(70, "target")], [(60, "target")], [(30, "decoy")]
    )
    assert list(read(f"<IdXML>{first}{second}</IdXML>")["psm"]["q"]) == [0.5, 0.5, 1, 0.25, 0.25, 0.25, 0.25, 0.5]


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "utf-8-sig"])
def test_encodings(read, encoding):
    declaration = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>'
    ids = read(declaration + mzid([(1, "Pé", {1001171: 50})], [(1, "rev_P", {1001171: 5})]), encoding)["psm"]
    assert (counts(ids, 1), ids["proteins"][0]) == ((1, 1, 1, 1), "Pé")


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ('<!DOCTYPE MzIdentML [<!ENTITY a "b">]><MzIdentML id="&a;"/>', "entities"),
        ('<!DOCTYPE IdXML [<!ENTITY a SYSTEM "secret.txt">]><IdXML>&a;</IdXML>', "entities"),
        ("<MzIdentML>" + "<a>" * 500, "limit of 100"),
        ('<MzIdentML><a b="' + "c" * (2 * MAX_LINE), "limit of 8 MiB"),
        (mzid([(1, "P1", {1001171: 50})])[:-30], "truncated"),
        ("<MzIdentML></MzIdentML>", "has no PSMs"),
        ('<?xml version="1.0"?><mzML></mzML>', "holds spectra"),
    ],
    ids=lambda value: value[:20],
)
def test_refused(read, document, cause):
    with pytest.raises(InputError, match=cause):
        read(document)
