"""The one error that this package raises on purpose."""


class AnalysisError(ValueError):
    """Bad input. The message names the cause and what to try, and is fit to show a user."""
