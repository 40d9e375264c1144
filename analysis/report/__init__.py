"""The report on a study, as HTML or PDF."""

from analysis.report.write import write_report

__all__ = ["write_report"]
