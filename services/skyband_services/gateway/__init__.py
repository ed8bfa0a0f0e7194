"""The gateway: REST, events and the dashboard, as a client of the oracle and the HAP-AC."""
