"""Time and memory of reading an mzIdentML file, and the same file with ten times its results.

    python benchmarks/xml_reading.py [FILE.mzid.gz]

Without a file it uses a simulated one of about 30 MB.
"""

import gzip
import json
import re
import sys
import tempfile
from pathlib import Path

import measure

import fdrkit.readers
from fdrkit import simulate


def tenfold(document: bytes) -> bytes:
    """Every sequence and result ten times over, each copy under ids of its own."""
    for first, last in (
        (b"<DBSequence", b"</SequenceCollection>"),
        (b"<SpectrumIdentificationResult", b"</SpectrumIdentificationList>"),
    ):
        start, end = document.index(first), document.index(last)
        names = rb'\b(id|spectrumID|peptide_ref|dBSequence_ref|peptideEvidence_ref)="'
        copies = (re.sub(names, rb'\1="copy%d_' % copy, document[start:end]) for copy in range(10))
        document = b"".join([document[:start], *copies, document[end:]])
    return document


def main() -> None:
    if sys.argv[1:2] == ["--stage"]:
        lists = {}
        print(
            json.dumps(
                {"seconds": measure.seconds(lambda: lists.update(fdrkit.read(sys.argv[2]))), "psms": len(lists["psm"])}
            )
        )
        return
    print("| XML | PSMs | Time | Peak memory |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(sys.argv[1]) if sys.argv[1:] else simulate.write(simulate.search(45_000), "mzidentml", folder)[0]
        document = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        for content in (document, tenfold(document)):
            (copy := Path(folder, "copy.mzid.gz")).write_bytes(gzip.compress(content, 1))
            found, memory = measure.in_new_process(__file__, copy)
            print(f"| {len(content) / 1e6:.0f} MB | {found['psms']:,} | {found['seconds']:.1f} s | {memory:.2f} GB |")


if __name__ == "__main__":
    main()
