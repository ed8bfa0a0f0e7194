"""The Python operator: a gRPC client of the HAP-AC and the oracle."""
