"""Reports: everything worth knowing about a study, in figures and in sentences.

A report is made in three steps that run one way. ``_choose`` decides which measures apply and the
method of each. ``_find`` computes them once, into a list of findings with a verdict and cautions.
``_say`` lays those out as text, HTML, a data frame, sentences or a plot, and computes nothing.
``_save`` makes a document of the same findings. ``_labels`` first rewords the data with any labels,
and ``_naming`` words a variable's levels.

The calculator shares three modules: ``_rules`` (thresholds and predicates), ``_readings`` (the
verdict's words) and ``_cautions``.
"""

from epitools.summary._attack import AttackRates, attack_rates
from epitools.summary._summary import Summary, summarize

__all__ = ["AttackRates", "Summary", "attack_rates", "summarize"]
