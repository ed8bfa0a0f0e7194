"""The channel oracle: it owns the world, scores the plans and records the slots."""
