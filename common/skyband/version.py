"""The version of Skyband."""

__version__ = "0.2.0"
