"""What the chapters need, and what turns them into a site and into course notebooks.

Only the names in ``__all__`` are public.
"""

from epitools.book.exercises import check
from epitools.book.proofs import agree, prove
from epitools.book.report import reproduction_report
from epitools.sources._checking import checking

__all__ = ["agree", "check", "checking", "prove", "reproduction_report"]
