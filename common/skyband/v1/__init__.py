"""Stubs generated from proto/skyband/v1 by `make stubs`."""
