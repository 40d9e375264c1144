"""Framing that several instruments share."""
