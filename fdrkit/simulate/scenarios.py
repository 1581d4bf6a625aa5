"""The searches that can be simulated: sound ones, some of which look odd, and ones with a planted fault."""

from dataclasses import dataclass

from fdrkit.errors import InputError, quoted, suggestion


@dataclass(frozen=True)
class Scenario:
    """How a simulated search behaves. Scores are in standard deviations of a random candidate's score."""

    correct_share: float = 0.55
    separation: float = 3.8
    """Mean score of correct matches."""
    size_factor: float = 1
    score_step: float = 0
    """Scores are rounded to multiples of this, which makes ties."""
    cut: float | None = None
    """The q-value at which the export is filtered."""
    decoys_per_target: int = 1
    entrapment: bool = False
    """The database has one entrapment for each original."""
    decoy_shift: float = 0
    """Fault: decoys score this much lower than wrong targets before they compete."""
    label_leak: float = 0
    """Fault: after competition, a rescorer raises wrong targets by this much."""
    q_factor: float = 1
    """Fault: the exported q-values are the right ones times this."""
    pep_factor: float = 1
    """Fault: the exported PEPs are the right ones times this."""
    merged_runs: int = 0
    """Fault: this many run-wise lists are merged by best q-value and presented as one."""
    unseen_errors: float = 0
    """Fault: this share of confident matches is wrong in a way that no decoy imitates."""
    repeats: float = 0
    """How often each analyte is fragmented follows a Zipf law of this exponent. With 0, all spectra are independent."""
    empty_run: bool = False
    """Fault: the last run holds no sample, so all its matches are wrong."""
    rare_charge: float = 0
    """Fault: this share of the true PSMs has a charge of 5, and twelve times that share of the wrong ones."""


SCENARIOS = {
    "sound": Scenario(),
    "small": Scenario(size_factor=0.1),
    "tied": Scenario(score_step=0.5),
    "weak": Scenario(separation=2.2),
    "cut_at_1": Scenario(cut=0.01),
    "cut_at_5": Scenario(cut=0.05),
    "three_decoys": Scenario(decoys_per_target=3),
    "sound_entrapment": Scenario(entrapment=True),
    "repeats": Scenario(repeats=2.2),
    "low_decoys": Scenario(decoy_shift=0.62),
    "learnt_labels": Scenario(label_leak=0.65),
    "optimistic_q": Scenario(q_factor=0.5),
    "optimistic_pep": Scenario(pep_factor=0.5),
    "merged_runs": Scenario(merged_runs=6),
    "unseen_errors": Scenario(unseen_errors=0.04),
    "unseen_errors_entrapment": Scenario(unseen_errors=0.04, entrapment=True),
    "empty_run": Scenario(empty_run=True),
    "bad_charge": Scenario(rare_charge=0.025),
}


def scenario_of(scenario: str | Scenario) -> Scenario:
    if isinstance(scenario, Scenario):
        return scenario
    if scenario not in SCENARIOS:
        hint = suggestion(scenario, SCENARIOS)
        raise InputError(f"Unknown scenario {quoted(scenario)}.{hint} The scenarios are {', '.join(SCENARIOS)}.")
    return SCENARIOS[scenario]
