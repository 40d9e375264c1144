"""Rig and plan files, and the check that they suit each other."""
