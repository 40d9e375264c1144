"""The section on one set's consistency tests."""

from __future__ import annotations

from collections.abc import Iterator

from analysis.consistency import Consistency
from analysis.report.document import Block, Figure, Grid, Heading, Paragraph


def consistency_section(
    consistency: Consistency, prefix: str, explained: set[str]
) -> Iterator[Block]:
    """`explained` gathers the methods described so far, which later sets do not repeat."""
    yield Heading("Thermodynamic consistency", 2)
    ran, quality = consistency.ran, consistency.quality
    aside = " Advisory tests are shown, but not counted." * any(test.advisory for test in ran)
    yield Paragraph(consistency.summary + aside)
    if not ran:
        return
    rows = [[test.label, test.verdict, test.result, test.criterion] for test in ran]
    methods = {test.title: test.method for test in ran}
    if quality:
        rows.append(["Quality factor", "", quality.result, ""])
        methods["Quality factor"] = quality.method
    header = ["Test", "Verdict", "Result", "To pass"]
    yield Grid("The consistency tests.", header, rows, 4, " ".join(consistency.not_run))
    for test in ran:
        if test.verdict == "fail":
            yield Paragraph(test.comment, lead=f"{test.title}: what the failure suggests.")
    charts = {f"{prefix}test-{n.replace('_', '-')}": c for n, c in consistency.charts.items()}
    caption = "The consistency tests. Dotted lines mark the size of each threshold."
    yield Figure(caption, charts, columns=3 if len(charts) > 2 else 2, height=2.1)
    if explained.intersection(methods.values()):
        yield Paragraph("A test that is not described here was done as for an earlier set.")
    for title, method in methods.items():
        if method not in explained:
            explained.add(method)
            yield Paragraph(method, lead=f"{title}.")
