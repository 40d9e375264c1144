"""The Run screen: what the still is doing, and what it needs from its operator."""
