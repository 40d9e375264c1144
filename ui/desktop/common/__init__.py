"""What every screen shares: the theme, preferences, small widgets, plots and background work."""
