"""The run file, and what its records add up to."""
