"""The unlicensed band: demand, the mechanisms that share it, and settlement."""
