"""Moving bytes: the link that owns every wait, and its back ends."""
