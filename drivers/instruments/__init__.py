"""The built-in drivers. None has been tried on hardware."""
