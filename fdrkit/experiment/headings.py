"""What a sample sheet's columns hold, as far as their headings say."""

import re
from collections.abc import Iterable, Sequence

from fdrkit.errors import InputError, listed, quoted, suggestion
from fdrkit.files.header import key

# Each of these has the keys of its usual headings, the best first.
SAMPLE = ("sample", "samplename", "sampleid", "samples", "samplenames", "sampleids")
SOURCE = ("sourcename",)
FILE = (
    *("commentdatafile", "rawfile", "rawfilename", "rawfiles", "file", "filename", "files", "datafile", "filepath"),
    *("path", "spectrumfile", "spectrafilepath", "rfilename", "run", "runname", "msrun", "runs"),
)
OTHER_NAMES = ("label", "column", "columnname", "name", "experiment", "assayname")
NAMES = (*SAMPLE, *SOURCE, *FILE, *OTHER_NAMES)
CHANNEL = ("commentlabel", "channel", "tmtchannel", "tmtlabel", "tmttag", "tag", "tmt", "reporter", "itraq")
PLEX = ("plex", "mixture", "tmtplex", "plexid", "tmtset", "tmtmixture", "tmtbatch", "multiplex")
MAYBE_PLEX = ("set", "batch", "experiment", "mix")
"""These are plexes only where they tell apart the samples of one channel."""
FRACTION = ("commentfractionidentifier", "fraction", "fractionnumber", "fractionid", "frac")
INJECTION = (
    *("commenttechnicalreplicate", "techrepmixture", "technicalreplicate", "techreplicate", "techrep", "injection"),
)
BIOLOGICAL = ("bioreplicate", "biologicalreplicate", "biorep")
REPLICATE = ("characteristicsbiologicalreplicate", "replicate", "replicates", "rep")
CONDITION = ("condition", "conditions", "group", "groups", "rcondition")
SAMPLE_TYPE = ("characteristicssampletype",)
KNOWN = (*NAMES, *CHANNEL, *PLEX, *FRACTION, *INJECTION, *BIOLOGICAL, *REPLICATE, *CONDITION)

SUBJECT = re.compile(r"subject|patient|donor|individual|animal|mouse|bio\w*[\W_]*rep|source name|^(pair|block)", re.I)


def all_of(headings: Iterable[str], keys: Sequence[str]) -> list[str]:
    """The headings that have one of these keys, in the order of the keys."""
    return sorted((name for name in headings if key(name) in keys), key=lambda name: (keys.index(key(name)), name))


def first_of(headings: Iterable[str], keys: Sequence[str]) -> str:
    """The best of `all_of`, or nothing."""
    return next(iter(all_of(headings, keys)), "")


def factor_values(headings: Iterable[str]) -> list[str]:
    """The columns in which an SDRF file names what the study varies."""
    return sorted(name for name in headings if key(name).startswith("factorvalue"))


def column_named(name: str, columns: list[str]) -> str:
    """The sheet's column that a setting or a formula means."""
    if (bare := name.strip("`")) in columns:
        return bare
    if len(alike := [column for column in columns if column.casefold() == bare.casefold()]) == 1:
        return alike[0]
    raise InputError(
        f"{quoted(name)} is not a column of the sample sheet.{suggestion(bare, columns)} A formula may only join "
        f"column names with +, : and *. The columns are {listed(columns, 8)}."
    )


def in_formula(headings: Iterable[str], formula: str) -> list[str]:
    """The headings that a formula or a term names, whether or not it is a valid one."""
    words = {word.strip("` ").casefold() for word in re.findall(r"`[^`]*`|[^~+:*`]+", formula)}
    return [name for name in headings if name.casefold() in words]
