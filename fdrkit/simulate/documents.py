"""A simulated search as mzIdentML, pepXML, idXML or mzTab, with the parts that carry identifications."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'


def _e_value(match: Any) -> str:
    return f"{10 ** (2 - 1.5 * match.score):.9e}"


def _mzidentml(search: pd.DataFrame) -> Iterator[str]:
    yield _DECLARATION
    yield '<MzIdentML id="simulated" version="1.1.0" xmlns="http://psidev.info/psi/pi/mzIdentML/1.1">'
    yield "<SequenceCollection>"
    for protein in search["protein"].unique():
        yield f'<DBSequence id="{protein}" accession="{protein}" searchDatabase_ref="DB"/>'
    peptides = list(search.drop_duplicates("peptide").itertuples())
    for match in peptides:
        yield f'<Peptide id="{match.peptide}"><PeptideSequence>{match.peptide}</PeptideSequence></Peptide>'
    for match in peptides:
        references = f'peptide_ref="{match.peptide}" dBSequence_ref="{match.protein}"'
        yield f'<PeptideEvidence id="E_{match.peptide}" {references} isDecoy="{str(match.is_decoy).lower()}"/>'
    yield "</SequenceCollection><DataCollection><Inputs>"
    for run in search["run"].unique():
        yield f'<SpectraData id="{run}" location="{run}.mzML"/>'
    yield '</Inputs><AnalysisData><SpectrumIdentificationList id="L">'
    for match in search.itertuples():
        spectrum = f'spectrumID="scan={match.scan}" spectraData_ref="{match.run}"'
        item = f'rank="1" chargeState="{match.charge}" peptide_ref="{match.peptide}"'
        yield f'<SpectrumIdentificationResult id="R{match.scan}" {spectrum}>'
        yield f'<SpectrumIdentificationItem id="I{match.scan}" {item}>'
        yield f'<PeptideEvidenceRef peptideEvidence_ref="E_{match.peptide}"/>'
        yield f'<cvParam accession="MS:1002052" cvRef="PSI-MS" name="MS-GF:SpecEValue" value="{_e_value(match)}"/>'
        yield f'<cvParam accession="MS:1002054" cvRef="PSI-MS" name="MS-GF:QValue" value="{match.q}"/>'
        yield "</SpectrumIdentificationItem></SpectrumIdentificationResult>"
    yield "</SpectrumIdentificationList></AnalysisData></DataCollection></MzIdentML>"


def _pepxml(search: pd.DataFrame) -> Iterator[str]:
    yield _DECLARATION
    yield '<msms_pipeline_analysis xmlns="http://regis-web.systemsbiology.net/pepXML">'
    for run, matches in search.groupby("run", observed=True):
        yield f'<msms_run_summary base_name="{run}"><search_summary search_engine="Comet"/>'
        for match in matches.itertuples():
            name = f"{run}.{match.scan}.{match.scan}.{match.charge}"
            yield f'<spectrum_query spectrum="{name}" start_scan="{match.scan}" assumed_charge="{match.charge}">'
            yield f'<search_result><search_hit hit_rank="1" peptide="{match.peptide}" protein="{match.protein}">'
            yield f'<search_score name="expect" value="{_e_value(match)}"/><analysis_result analysis="peptideprophet">'
            yield f'<peptideprophet_result probability="{1 - match.pep:.4f}"/></analysis_result>'
            yield "</search_hit></search_result></spectrum_query>"
        yield "</msms_run_summary>"
    yield "</msms_pipeline_analysis>"


def _idxml(search: pd.DataFrame) -> Iterator[str]:
    yield _DECLARATION
    yield '<IdXML version="1.5">'
    yield '<SearchParameters id="SP" db="simulated" db_version="" mass_type="monoisotopic" charges="2,3"'
    yield ' precursor_peak_tolerance="10" peak_mass_tolerance="0.02"/>'
    for run, matches in search.groupby("run", observed=True):
        engine = 'search_engine="OMSSA" search_engine_version="simulated"'
        yield f'<IdentificationRun date="2000-01-01T00:00:00" {engine} search_parameters_ref="SP">'
        yield '<ProteinIdentification score_type="" higher_score_better="true">'
        for protein in matches["protein"].unique():
            yield f'<ProteinHit id="{run}_{protein}" accession="{protein}" score="0"/>'
        yield f'<UserParam type="stringList" name="spectra_data" value="[{run}.mzML]"/></ProteinIdentification>'
        for match in matches.itertuples():
            scoring = 'score_type="OMSSA" higher_score_better="false"'
            yield f'<PeptideIdentification {scoring} spectrum_reference="scan={match.scan}">'
            hit = f'sequence="{match.peptide}" charge="{match.charge}" protein_refs="{run}_{match.protein}"'
            yield f'<PeptideHit score="{_e_value(match)}" {hit}>'
            yield f'<UserParam type="string" name="target_decoy" value="{"decoy" if match.is_decoy else "target"}"/>'
            yield "</PeptideHit></PeptideIdentification>"
        yield "</IdentificationRun>"
    yield "</IdXML>"


def _mztab(search: pd.DataFrame) -> Iterator[str]:
    runs = {run: f"ms_run[{number}]" for number, run in enumerate(search["run"].unique(), 1)}
    yield "MTD\tmzTab-version\t1.0.0\nMTD\tmzTab-mode\tSummary\nMTD\tmzTab-type\tIdentification"
    yield "MTD\tpsm_search_engine_score[1]\t[MS, MS:1002052, MS-GF:SpecEValue, ]"
    yield "MTD\tpsm_search_engine_score[2]\t[MS, MS:1002354, PSM-level q-value, ]"
    yield from (f"MTD\t{reference}-location\tfile://{run}.mzML" for run, reference in runs.items())
    yield (
        "\nPSH sequence PSM_ID accession unique database database_version search_engine search_engine_score[1] "
        "search_engine_score[2] modifications retention_time charge exp_mass_to_charge calc_mass_to_charge spectra_ref "
        "pre post start end opt_global_cv_MS:1002217_decoy_peptide"
    ).replace(" ", "\t")
    for match in search.assign(**{name: search.get(name, 0) for name in ("rt", "mass_error_ppm")}).itertuples():
        mz = 400.1234 + match.pair % 600
        named = match.peptide, match.scan, match.protein, 1, "simulated", "null", "[MS, MS:1002048, MS-GF+, ]"
        measured = match.rt, match.charge, round(mz + (mz - 1.00728) * match.mass_error_ppm / 1e6, 7), round(mz, 7)
        placed = f"{runs[match.run]}:scan={match.scan}", "K", "A", "null", "null", int(match.is_decoy)
        yield "\t".join(map(str, ("PSM", *named, _e_value(match), match.q, "null", *measured, *placed)))


DOCUMENT_WRITERS: dict[str, tuple[str, Callable[[pd.DataFrame], Iterator[str]]]] = {
    "mzidentml": ("simulated.mzid", _mzidentml),
    "mztab": ("simulated.mzTab", _mztab),
    "pepxml": ("simulated.pep.xml", _pepxml),
    "openms": ("simulated.idXML", _idxml),
}
