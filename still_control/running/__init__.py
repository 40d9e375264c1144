"""The loop that joins decisions to instruments and to the run file."""
