"""Association and power control on an operator's own band: Algorithm 1 and its rivals."""
