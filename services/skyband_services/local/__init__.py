"""A testbed as processes on this host."""
