"""A testbed as containers: the Compose files for a scenario."""
