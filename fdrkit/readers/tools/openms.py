"""OpenMS idXML. Each identification names its own score type and direction, and these can differ within a file."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fdrkit.core.codes import Floats, categorical
from fdrkit.core.lists import IdList
from fdrkit.core.messages import say
from fdrkit.core.qvalues import neglog10
from fdrkit.errors import quoted
from fdrkit.files.header import key
from fdrkit.files.loader import Rows
from fdrkit.files.source import Source
from fdrkit.parameters import ReadOptions
from fdrkit.readers.rows import vocabulary
from fdrkit.readers.rows.build import main_list
from fdrkit.readers.rows.combine import combine, refuse_repeats
from fdrkit.readers.rows.scores import orient_named_score
from fdrkit.readers.tool import Tool
from fdrkit.readers.xml.hits import Hits, psm_lists, unknown_direction
from fdrkit.readers.xml.idxml import MAIN_SCORE, PEP_TYPES, Q_TYPES, Document, Scoring

# The E-value that each engine's mixture model is fitted to, where it is not the main score.
_E_VALUES = {
    "xtandem": ("E-Value", "MS:1001330"),
    "mascot": ("EValue", "expect", "MS:1001172"),
    "comet": ("MS:1002257", "expect"),
    "msgf": ("MS:1002053", "MS:1002052", "expect"),
    "msgfplus": ("MS:1002053", "MS:1002052", "expect"),
    "omssa": ("OMSSA_score",),
}


def read(sources: Sequence[Source], options: ReadOptions) -> dict[str, IdList]:
    refuse_repeats(sources)
    documents = [Document(source, options.rank or 1, among_others=len(sources) > 1) for source in sources]
    scorings = {scoring for document in documents for scoring in document.scorings}
    mixed = len(scorings) > 1 and not options.score_col
    rows = combine([_audit_rows(document, options, mixed) for document in documents])
    if mixed:
        if "q" in rows.table and rows.table["q"].isna().any():
            del rows.table["q"]
        rows.headings["score"] = "each engine's score"
        rows.notes.append(say("notes.openms.scores", n=len(scorings)))
    elif rows.has("score"):
        name, (scoring, *_) = rows.headings["score"], scorings
        direction = scoring.higher_is_better if name == scoring.score_type else vocabulary.higher_is_better(name)
        if direction is None and not (options.score_direction or rows.has("q")):
            raise unknown_direction(name)
        orient_named_score(rows, options, direction)
    return psm_lists(rows, options, ("model",) if mixed else ())


def read_all_hits(sources: Sequence[Source], options: ReadOptions) -> IdList:
    """Every hit in document order, with the score that suits a mixture model, its `engine` and `is_top`."""
    if len(sources) > 1:
        raise sources[1].error("is a second idXML file. PEPs are estimated for one at a time; use fdrkit batch.")
    document = Document(sources[0], None)
    hits = document.hits
    rows = hits.rows(options, hits.choose_score([MAIN_SCORE], options), *document.q_and_pep())
    score, is_bound = np.full(hits.size, np.nan), np.zeros(hits.size, dtype=bool)
    engines = np.empty(hits.size, dtype=object)
    for number, scoring in enumerate(document.scorings):
        own = np.asarray(document.scoring_of_hit) == number
        name, higher_is_better = _mixture_score(hits, scoring, own, options)
        raw = hits.score(name)[own]
        logarithmic = not higher_is_better and not (raw < 0).any()
        score[own] = neglog10(raw) if logarithmic else raw if higher_is_better else -raw
        is_bound[own] = logarithmic & (raw == 0)
        if key(scoring.engine) == "mascot":
            is_bound[own] |= hits.score(MAIN_SCORE)[own] == 0
        shown = scoring.score_type if name == MAIN_SCORE else name
        engines[own] = f"{scoring.engine}, -log10 {shown}" if logarithmic else f"{scoring.engine}, {shown}"
    rows.table = rows.table.assign(
        score=score, score_is_bound=is_bound, engine=categorical(engines), is_top=np.asarray(document.is_top)
    )
    rows.headings["score"] = engines[0].partition(", ")[2] if len(set(engines)) == 1 else "each engine's score"
    rows = combine([rows])
    # Nothing may be dropped: the hits are written back by position.
    stated_q = rows.table.pop("q") if "q" in rows.table else np.nan
    ids = main_list(rows, options.model_copy(update={"pep_mode": "sanitize"}), "psm", extra=("engine", "is_top"))
    return replace(ids, table=ids.table.assign(q=stated_q))


def _mixture_score(hits: Hits, scoring: Scoring, own: np.ndarray, options: ReadOptions) -> tuple[str, bool]:
    if options.score_col:
        known = vocabulary.higher_is_better(options.score_col)
        if known is None and not options.score_direction:
            raise unknown_direction(options.score_col)
        return options.score_col, options.score_direction == "higher" if options.score_direction else bool(known)
    for name in _E_VALUES.get(key(scoring.engine), ()):
        if np.isfinite(hits.score(name)[own]).mean() > 0.5:
            return name, False
    if key(scoring.score_type) in (*Q_TYPES, *PEP_TYPES, "posteriorprobability"):
        for name in ("mvh", "mvh_score", "MyriMatch:MVH_score", "MS:1001589"):
            if name in hits.score_names:
                return name, True
        raise hits.source.error(
            f"has {quoted(scoring.score_type)} as its score, not the search engine's. Name that with score_col."
        )
    return MAIN_SCORE, scoring.higher_is_better


def _audit_rows(document: Document, options: ReadOptions, mixed: bool) -> Rows:
    hits = document.hits
    score = hits.choose_score([MAIN_SCORE], options)
    only = document.scorings[0] if document.scorings else None
    if only and not mixed and not options.score_col and key(only.score_type) in Q_TYPES:
        # FalseDiscoveryRate moves the score it ranked by to a UserParam.
        earlier = [name for name in hits.score_names if name.endswith("_score") and key(name) != "qvaluescore"]
        score = hits.first_covering([*earlier, *vocabulary.SCORES_BY_PREFERENCE], options.min_score_coverage)
    rows = hits.rows(options, score, *document.q_and_pep())
    if score == MAIN_SCORE and only:
        rows.headings["score"] = only.score_type
    if mixed:
        sign: Floats = np.array([1.0 if scoring.higher_is_better else -1.0 for scoring in document.scorings])
        rows.table["score"] *= sign[document.scoring_of_hit]
        rows.table["model"] = categorical(map(str, document.scorings)).take(document.scoring_of_hit)
    return rows


TOOL = Tool(
    "openms",
    "OpenMS",
    read,
    signatures=("<IdXML",),
    is_format=True,
    read_scores=read_all_hits,
)
