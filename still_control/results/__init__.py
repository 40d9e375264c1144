"""What is derived from a run's raw records: points, fits, advice and verdicts."""
