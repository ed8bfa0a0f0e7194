"""Power control for a fixed association: problem (18)."""
