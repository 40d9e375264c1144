"""The command and the window. Nothing here is a public Python interface."""
