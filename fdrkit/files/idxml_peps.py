"""pep.idXML: the input document with PEPs for scores, and everything else as it was."""

from pathlib import Path

import numpy as np
from lxml import etree

from fdrkit.core.codes import Floats
from fdrkit.files.source import inspect, open_bytes
from fdrkit.files.xml_stream import encoding_of


def with_peps(path: str | Path, pep: Floats, prob_correct: bool) -> bytes:
    """Rewrite an idXML file whose hits, in document order, have these PEPs.

    The score type belongs to a whole identification, so one that has any hit without a PEP is left unchanged.
    """
    source = inspect(path, lambda _: False)
    with open_bytes(source) as file:
        data = file.read()
    text = data.decode(encoding_of(source, data[:1000])).lstrip().encode()
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, no_network=True, load_dtd=False)
    document = etree.fromstring(text, parser).getroottree()
    position = 0
    for identification in document.iter("{*}PeptideIdentification"):
        hits = identification.findall("{*}PeptideHit")
        own, position = pep[position : position + len(hits)], position + len(hits)
        if np.isnan(own).any():
            continue
        for hit, value in zip(hits, 1 - own if prob_correct else own, strict=True):
            _keep_old_score(hit, f"{identification.get('score_type', '')}_score")
            hit.set("score", repr(float(value)))
        identification.set("score_type", "Posterior Probability" if prob_correct else "Posterior Error Probability")
        identification.set("higher_score_better", "true" if prob_correct else "false")
    return etree.tostring(document, xml_declaration=True, encoding="UTF-8") + b"\n"


def _keep_old_score(hit: etree._Element, name: str) -> None:
    taken = {parameter.get("name") for parameter in hit.findall("{*}UserParam")}
    while name in taken:
        name += "~"
    closing_indent = hit[-1].tail if len(hit) else hit.text
    inner_indent = closing_indent + "\t" if closing_indent and closing_indent.isspace() else closing_indent
    if len(hit):
        hit[-1].tail = inner_indent
    else:
        hit.text = inner_indent
    tag = hit.tag.replace("PeptideHit", "UserParam")
    etree.SubElement(hit, tag, {"type": "float", "name": name, "value": hit.get("score")}).tail = closing_indent
