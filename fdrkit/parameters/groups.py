"""The parameters themselves. After a change, run `python scripts/generate.py`."""

import re
from typing import Annotated, Any, Literal, Self

import yaml
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fdrkit.parameters.base import Count, FilePath, Group, Items, Number, Pattern, Positive, Rate, Share, Text

LabelRule = Literal["split", "winning_row", "any_decoy", "majority"]
PMethod = Literal["mascot", "neglog10p", "evalue", "rank", "decoy_ecdf"]
Ties = Literal["average", "first", "random", "min", "max"]
Pi0Method = Literal["st.spline", "st.boot", "jiang", "histo", "langaas", "pounds", "abh", "slim"]
Competition = Literal["competed", "separate"]
Filter = Literal["none", "own_q", "other_level", "targets_only"]
Grid = Annotated[tuple[Share, ...], Items, Field(max_length=100_000)]
Unit = Literal["psm", "precursor", "peptide", "protein"]
Byline = Annotated[Text, Field(max_length=300), BeforeValidator(str)]
"""Whatever YAML made of it, such as a date or a number."""
Reason = Annotated[Text, Field(max_length=200)]
"""Short enough for a row of the first page."""


def _as_reasons(value: Any) -> Any:
    """Let `-p` spell a mapping: `check: reason` for one check, and braces as in YAML for several."""
    if not isinstance(value, str):
        return value
    check, colon, reason = value.partition(":")
    if not colon:
        raise ValueError("should give a reason, as in widespread_change: Two cell types")
    try:
        return yaml.safe_load(value) if value.lstrip().startswith("{") else {check.strip(): reason.strip()}
    except yaml.YAMLError:
        raise ValueError("should be as in {samples: A known weak run, variances: Expected here}") from None


def _file_name(path: str) -> str:
    """A report holds no folder."""
    return re.split(r"[/\\]", path)[-1] if re.match(r"[/\\~]|[A-Za-z]:", path) else path


class Seeded(Group):
    """Parameters of anything that draws random numbers."""

    seed: Count = 0
    """Seed of every random draw: simulated data, bootstraps, permutations and random ties."""


class ReadOptions(Seeded):
    """Reading result files."""

    id_col: Text | None = None
    """Column that identifies a PSM or precursor. By default the tool's own."""
    q_col: Text | None = None
    """Column of q-values for the tool's main list. By default the tool's own."""
    score_col: Text | None = None
    """Score to rank by: a column, a CV accession (mzIdentML) or a score name (pepXML, idXML)."""
    pep_col: Text | None = None
    """Column of posterior error probabilities. By default the tool's own."""
    p_col: Text | None = None
    """Column of p-values, in a plain table."""
    run_col: Text | None = None
    """Column that names the run. By default the tool's own."""
    decoy_col: Text | None = None
    """Column that marks decoys: true, yes, 1, + or decoy; in a column of 1 and -1, the -1."""
    peptide_col: Text | None = None
    """Column of peptide sequences. By default the tool's own."""
    protein_col: Text | None = None
    """Column of protein accessions. By default the tool's own."""
    score_direction: Literal["higher", "lower"] | None = None
    """Whether a higher or a lower score is better, where fdrkit cannot tell."""
    decoy_prefix: Text | None = None
    """Prefix of decoy accessions. Overrides the file's own labels."""
    decoy_regex: Pattern | None = None
    """Regular expression found in decoy accessions. Overrides the file's own labels."""
    decoys_per_target: Annotated[Positive, Field(le=1000)] = 1
    """Decoys for each target in the searched database or library."""
    add_decoy: Annotated[Number, Field(ge=0)] = 1
    """Added to the decoy count when fdrkit computes q-values, as in (D + 1) / T."""
    recompute_q: bool | None = None
    """Compute q-values from the scores: True always, False never, None when the file lacks them."""
    q_max_export: Annotated[Positive, Field(le=1)] | None = None
    """The q-value at which the export was cut. By default the largest q-value in it."""
    competition: Competition | None = None
    """How targets and decoys were searched: competed (one winner a spectrum) or separate. By default inferred."""
    filtered_on: Filter | None = None
    """The export's filter: none, own_q, other_level (proteins, say) or targets_only. By default inferred."""
    ranked_by_score: bool | None = None
    """Whether the score is what the tool ranked by. By default it is known for the tool, or inferred from q-values."""
    two_pass: bool | None = None
    """Whether the search had two passes, as with match-between-runs or refinement. By default unknown."""
    unit: Unit | None = None
    """What one row is (psm, precursor, peptide or protein), where the file does not show it."""
    scope: Literal["global", "run"] | None = None
    """Whether a plain table's q-values hold over all runs (global) or within each (run). By default global."""
    q_source: Text | None = None
    """Your own words for where a plain table's q-values come from. By default their column's name."""
    provenance: Text | None = None
    """Your own words on how a plain table was made, for the manifest."""
    label_rule: LabelRule = "split"
    """Label of a protein that has target and decoy rows: split, winning_row, any_decoy or majority."""
    pep_mode: Literal["sanitize", "drop", "strict"] = "sanitize"
    """For a PEP outside 0 to 1: sanitize (treat it as missing), drop (the row) or strict (stop)."""
    exclude_contaminants: bool = True
    """Remove MaxQuant's potential contaminants before anything is counted."""
    contaminant_regex: Pattern | None = None
    """Regular expression found in contaminants' accessions. Overrides the tool's marks and the usual tags."""
    stratify: Annotated[tuple[Text, ...], Items] = ()
    """Columns of the file or the list by which to form subgroups, such as run. proteins~^VAR_ goes by a pattern."""
    min_peptides: Annotated[Count, Field(ge=1)] = 1
    """Unique peptides that a protein group needs to pass. Decoy groups need as many, before the FDR is counted."""
    min_localization: Share = 0.75
    """The localisation probability that a site needs to be kept, and that a run's value of it needs to be tested."""
    search_settings: FilePath | None = None
    """The search's settings file, such as mqpar.xml or DIA-NN's log. By default the one in an input folder."""
    transfer_tables: Annotated[tuple[FilePath, ...], Items] | None = None
    """Further tables whose transfers are counted, such as combined_ion.tsv. By default those in an input folder."""
    exclude_runs: Annotated[tuple[Text, ...], Items] = ()
    """Runs to leave out, such as a blank, by the names that the report gives them."""
    rank: Annotated[Count, Field(ge=1)] | None = None
    """Take only this rank of match. By default every rank that the tool's q-values count, or else the first."""
    min_score_coverage: Annotated[Positive, Field(le=1)] = 1.0
    """Share of the matches that a score in an XML file must cover to be chosen."""
    p_method: PMethod | None = None
    """Turn scores into p-values by mascot, neglog10p, evalue, rank or decoy_ecdf (used if the file has none)."""
    ties: Ties = "average"
    """How the rank method treats tied scores: average, first, random, min or max."""
    local_qval_threshold: Share | None = None
    """Keep library-paired results only up to this q-value within their file."""
    global_qval_threshold: Share | None = None
    """Keep library-paired results only up to this q-value over all files."""
    encoding: Text | None = None
    """Text encoding of a table, such as cp1251. By default UTF-8 or UTF-16, then Windows-1252."""
    decimal: Literal[".", ","] | None = None
    """Decimal mark of a table, where the numbers leave it open."""


class EntrapmentOptions(Group):
    """Recognising entrapment sequences."""

    entrapment_suffix: Text | None = None
    """Suffix of entrapment accessions. _p_target and _entrapment are recognised unasked."""
    entrapment_prefix: Text | None = None
    """Prefix of entrapment accessions."""
    entrapment_regex: Pattern | None = None
    """Regular expression found in the accessions or entry names of an absent species, such as _ARATH."""
    entrapment_fasta: FilePath | None = None
    """FASTA file of the entrapment proteins."""
    target_fasta: FilePath | None = None
    """FASTA file of the original proteins. With the entrapment proteins it gives r."""
    pairs: FilePath | None = None
    """FDRBench pair file, or spectral library, that pairs each entrapment peptide with an original."""
    r: Positive | None = None
    """Size of the entrapment database over that of the original. Without it only the lower bound is given."""


class AuditSettings(Seeded):
    """The diagnostics."""

    alpha: Rate = 0.01
    """The stated false discovery rate to audit: 0.01 is 1%."""
    alphas: Annotated[tuple[Annotated[Positive, Field(le=1)], ...], Items, Field(max_length=1000)] = (
        0.0001, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2,
    )  # fmt: skip
    """Thresholds at which the tables are computed. alpha is always added."""
    k_fixed: Count = 10
    """Decoys added and removed to show how far the estimate can move."""
    k_sqrt_mult: Positive = 2
    """Standard deviations of the decoy count added and removed for the same purpose."""
    win_rel: Positive = 0.2
    """Width of the window just past a threshold, as a share of the threshold."""
    truncation: Literal["warn_drop", "drop", "cap"] = "warn_drop"
    """For a window that passes the end of the export: warn_drop, drop or cap."""
    eps: Positive = 0.2
    """Relative loosening of the threshold when measuring how much a list changes."""
    qband_breaks: Annotated[tuple[Share, ...], Items, Field(min_length=2)] = (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)
    """Edges of the q-value bands in which the share of decoys is counted."""
    low_conf: Annotated[tuple[Share, Share], Items] = (0.2, 0.5)
    """Range of q-values whose bands are pooled as low-confidence matches."""
    min_N: Count = 2000
    """Rows that the pooled bands need for pass_minN."""
    pep_binwidth: Annotated[Number, Field(ge=0.001, le=1)] = 0.05
    """Width of the PEP bins."""
    pep_n_min: Count = 200
    """Rows that a PEP bin needs to count towards the calibration error."""
    pep_max: Share = 0.5
    """Largest mean PEP of a bin that counts towards the calibration error."""
    pep_add_decoy: Annotated[Number, Field(ge=0)] = 0
    """Added to each PEP bin's decoy count when estimating its error rate."""
    pep_thresholds: Annotated[tuple[Share, ...], Items, Field(min_length=1, max_length=1000)] = (0.01, 0.05, 0.1, 0.2)
    """PEPs up to which confident targets and decoys are counted."""
    keep_run: bool = False
    """Compare lists with the run left in each id, so that a precursor counts once for each run."""
    lambdas: Grid = ()
    """Cut-offs λ of Storey's π0, each below 1. By default 0.5 to 0.95 by 0.05."""
    u_grid: Grid = ()
    """P-values at which their distribution is read. By default to 0.1 by 0.001, then to 1 by 0.01."""
    t_grid: Grid = ()
    """P-value cut-offs of the FDR curve. By default 400, spaced evenly in logarithm from 1e-6 to 1."""
    min_n_calibration: Count = 200
    """P-values that a stratum needs for the calibration tables."""
    min_n_storey: Count = 2000
    """P-values that a stratum needs for Storey's π0."""
    stratify: Annotated[tuple[Text, ...], Items] = ()
    """Columns of the file or the list by which to form subgroups, such as run. proteins~^VAR_ goes by a pattern."""
    u_max: Annotated[Number, Field(ge=0.002, le=1)] = 0.1
    """Largest p-value over which the excess of small p-values is summarised."""
    boundary: Literal["mult", "add"] = "mult"
    """Window past the Benjamini-Hochberg cut-off: mult (win_rel of it) or add (delta)."""
    delta: Positive = 0.001
    """Width of that window when boundary is add."""
    pi0_method: Pi0Method = "pounds"
    """Estimator of the share of true nulls that scales the FDR curve."""
    nbins: Annotated[Count, Field(ge=2, le=1000)] = 20
    """Histogram bins of the histo and jiang estimators."""
    pz: Rate = 0.05
    """Reference p-value of the slim estimator."""
    entrapment_max_fdr: Annotated[Positive, Field(le=1)] = 0.05
    """Largest stated FDR drawn in the entrapment figures."""
    tool_version: Byline | None = None
    """The version of the tool, for the methods paragraph, where no settings file gives it."""
    database: Annotated[Byline, AfterValidator(_file_name)] | None = None
    """The name of the sequence database, for the methods paragraph, where no settings file gives it."""

    @model_validator(mode="after")
    def _ranges_rise(self) -> Self:
        for name in ("qband_breaks", "low_conf", "lambdas", "u_grid", "t_grid", "pep_thresholds"):
            edges = getattr(self, name)
            if list(edges) != sorted(set(edges)):
                raise ValueError(f"Parameter {name} must rise from each value to the next.")
        if 1 in self.lambdas:
            raise ValueError("Parameter lambdas must stay below 1.")
        if self.u_grid and not any(0 < u <= self.u_max for u in self.u_grid):
            raise ValueError("Parameter u_grid needs a value above 0 and up to u_max.")
        return self

    @property
    def thresholds(self) -> tuple[float, ...]:
        """`alphas` with `alpha`, in rising order."""
        return tuple(sorted({*self.alphas, self.alpha}))


class MixtureSettings(Group):
    """PEPs from scores alone."""

    incorrectly_assigned: Literal["Gumbel", "Gauss", "auto"] = "Gumbel"
    """Distribution of the false PSMs' scores: Gumbel, as in OpenMS; Gauss; or auto, which suits more searches."""
    correctly_assigned: Literal["Gauss", "kernel"] = "Gauss"
    """Distribution of the true PSMs' scores: Gauss, or kernel for a density of any shape."""
    split_charge: bool = False
    """Fit each charge state by itself."""
    top_hits_only: bool = False
    """Fit on the best hit of each spectrum only. Every hit still gets a PEP."""
    prob_correct: bool = False
    """Write 1 - PEP, the probability of being right, to pep.idXML and to an extra column."""
    ignore_bad_data: bool = False
    """Leave a group that cannot be fitted unchanged, with a warning, instead of stopping."""
    fdr_for_targets_smaller: Share = 0.05
    """Where the file has q-values, draw as targets only those below this one."""
    number_of_bins: Annotated[Count, Field(ge=2, le=1000)] = 100
    """Bins of the score histograms."""
    max_nr_iterations: Annotated[Count, Field(ge=1, le=100_000)] = 1000
    """Most EM steps."""
    neg_log_delta: Annotated[Positive, Field(le=15)] = 6
    """EM stops when the mean log-likelihood gains less than 10 to the minus this."""
    outlier_handling: Literal[
        "ignore_iqr_outliers", "set_iqr_to_closest_valid", "ignore_extreme_percentiles", "none"
    ] = "ignore_iqr_outliers"
    """Extreme scores: ignore_iqr_outliers, set_iqr_to_closest_valid, ignore_extreme_percentiles or none."""


class DifferentialSettings(Seeded):
    """Differential abundance."""

    samples: Any = None
    """Sample sheet, with a row for each sample, run or channel. Samples that it omits are left out."""
    sample_column: Text | None = None
    """Sample-sheet column that names the table's columns. By default it is chosen by its heading, then its content."""
    design_files: Annotated[tuple[FilePath, ...], Items] | None = None
    """The tool's files that link raw files to experiments, such as summary.txt. By default those in its folder."""
    quantity: Text | None = None
    """Which columns of a tool's table to take, such as Intensity. By default LFQ or MaxLFQ, else the intensity."""
    contaminant_regex: Pattern | None = None
    """Regular expression found in contaminants' accessions. Overrides the tool's marks and the usual tags."""
    exclude_runs: Annotated[tuple[Text, ...], Items] = ()
    """Runs to leave out, such as a blank, by the names that the report gives them."""
    log2: Literal["auto"] | bool = "auto"
    """Take log2 of the values, with zeros as missing: true, false, or auto for values that look unlogged."""
    normalize: Literal["auto", "median", "mode", "none"] = "auto"
    """Centre the samples on their median or mode, or none. auto takes the mode, where it is needed."""
    transfers: Literal["keep", "drop"] = "keep"
    """Values that rest only on match between runs: keep them and mark the calls that need them, or drop them."""
    min_localization: Share = 0.75
    """The localisation probability that a site needs to be kept, and that a run's value of it needs to be tested."""
    average_by: Text | None = None
    """Sample-sheet column, such as subject, within which repeated injections are averaged."""
    min_values: Annotated[Count, Field(ge=1)] = 2
    """Values that a feature needs in each group to be tested."""
    method: Literal["auto", "floor", "limrots", "limma", "treat"] = "auto"
    """The test: floor (limma with an error floor), limrots, limma or treat. auto is floor in a study, else LimROTS."""
    error_floor: Literal["auto"] | Annotated[Number, Field(ge=0, le=10)] = "auto"
    """The log2 error that the method floor adds to every standard error, or auto. 0 gives plain limma."""
    min_change: Annotated[Number, Field(ge=0)] = 0.1
    """The log2 change that TREAT tests against. Smaller ones count as no change."""
    group: Text | None = None
    """Sample-sheet column to compare. By default condition, an SDRF file's one factor value, or the only other one."""
    term: Text | None = None
    """Term of the formula to test in place of the group, such as condition:treat."""
    contrasts: Annotated[tuple[Text, ...], Items] = ()
    """The comparisons to make, such as 'drug vs ctrl' or 'drug - ctrl'. By default each group against the control."""
    control: Text | None = None
    """The group that the others are compared with. By default the one with a name such as control, WT or DMSO."""
    pull_down: bool = False
    """The groups are baits and their control, so nothing is centred and only enrichment is called."""
    formula: Text | None = None
    """Model, such as '~ 0 + condition + batch', or '~ condition + subject' for pairs. By default the group alone."""
    levels: Annotated[tuple[Text, ...], Items] = ()
    """Groups that come first, in order. Fold changes are the earlier group minus the later one."""
    categorical: Annotated[tuple[Text, ...], Items] = ()
    """Covariates whose numbers are labels, such as batches 1, 2 and 3, and not quantities."""
    niter: Annotated[Count, Field(ge=2, le=100_000)] = 1000
    """Pairs of bootstraps, and of permutations."""
    K: Annotated[Count, Field(ge=6)] | None = None
    """Top lists shorter than this are compared. By default a quarter of the features."""
    a1: Annotated[Number, Field(ge=0)] | None = None
    """Fixed constant in the statistic d / (a1 + a2 s). With a2, it skips the optimisation."""
    a2: Annotated[Number, Field(ge=0)] | None = None
    """Fixed weight of the standard error in that statistic."""
    trend: bool = True
    """Let the prior variance follow mean abundance."""
    robust: bool = True
    """Protect the prior from features with outlying variances."""
    permute_group_only: bool = False
    """Permute the group column alone instead of whole sample-sheet rows."""
    truth_pattern: Pattern | None = None
    """Regular expression found in the ids or entry names of truly changed features, such as spike-ins."""
    q_threshold: Rate = 0.05
    """The q-value up to which the report calls a feature changed."""
    workers: Annotated[Count, Field(ge=1, le=1024)] | None = None
    """Threads for resampling; results do not depend on it. By default one a core, at most eight."""

    @model_validator(mode="after")
    def _both_weights_or_neither(self) -> Self:
        if (self.a1 is None) != (self.a2 is None):
            raise ValueError("Give both a1 and a2 to fix the statistic, or neither to optimise it.")
        if self.a1 == 0 and self.a2 == 0:
            raise ValueError("a1 and a2 cannot both be 0: the statistic is d / (a1 + a2 s).")
        return self

    @model_validator(mode="after")
    def _no_setting_undoes_another(self) -> Self:
        if self.error_floor != "auto" and self.method not in ("auto", "floor"):
            raise ValueError(f"error_floor belongs to the method floor, not {self.method}. Leave one of them out.")
        if self.pull_down and self.normalize in ("median", "mode"):
            raise ValueError("A pull-down has no unchanged majority to centre on. Leave normalize out.")
        return self


class StudySettings(Group):
    """A study."""

    other_tables: Annotated[tuple[FilePath, ...], Items] | None = None
    """The tool's further tables, such as its matrices, to cut to the same groups. By default those in its folder."""
    study_level: Literal["protein", "site"] = "protein"
    """What a folder's study filters and tests: protein or site. A site table by itself is always a study of sites."""


class ReportSettings(Seeded):
    """Inputs and the report."""

    inputs: Any = None
    """A result file or a tool's folder, a list of them, or names mapped to them. With none, simulated data is used."""
    tool: Text | None = None
    """The tool that wrote the inputs. By default it is recognised from their content."""
    notebook: FilePath | None = None
    """The notebook that fdrkit audit -f and fdrkit batch run. By default the tool's own."""
    scenario: Text = "sound"
    """Which search to simulate when there are no inputs, such as sound or optimistic_q."""
    title: Annotated[Text, Field(max_length=300)] | None = None
    """Title of the report."""
    subtitle: Byline | None = None
    """A line under the title, such as the project or the client."""
    author: Byline | None = None
    """Who made the report."""
    date: Byline | None = None
    """The report's date, as it is to be printed."""
    edition: Literal["analyst", "client"] = "analyst"
    """Whom the report is for. That for a client has no commands, parameter names or export advice, and every alert."""
    accepted_alerts: Annotated[dict[Text, Reason], BeforeValidator(_as_reasons)] | None = None
    """Checks whose alert you understand, each with your reason, as in widespread_change: Two cell types."""
    output_dir: FilePath | None = None
    """Folder in which a notebook saves tables, figures and the manifest. The fdrkit command sets it from --out."""
    figures: bool = True
    """Draw the figures. --to csv turns them off."""
    figure_width: Annotated[Number, Field(ge=3, le=20)] = 6.5
    """Width of a figure in inches."""
    figure_height: Annotated[Number, Field(ge=2, le=20)] = 2.5
    """Height of one row of panels in inches."""
    figure_dpi: Annotated[Count, Field(ge=50, le=1200)] = 150
    """Resolution of the PNG files in dots per inch."""


ALL_GROUPS: tuple[type[Group], ...] = (
    ReportSettings,
    ReadOptions,
    EntrapmentOptions,
    AuditSettings,
    MixtureSettings,
    DifferentialSettings,
    StudySettings,
)
