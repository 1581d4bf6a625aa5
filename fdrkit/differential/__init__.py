"""Differential abundance on limma's moderated fit: each comparison with an error floor, or LimROTS."""

from fdrkit.differential.analysis import limma, limrots
from fdrkit.differential.design import Design, build_design
from fdrkit.differential.moderation import moderate
from fdrkit.differential.result import Differential

__all__ = ["Design", "Differential", "build_design", "limma", "limrots", "moderate"]
