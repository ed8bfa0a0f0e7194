"""The paper's evaluation: its experiments, Figures 2 to 10, its claims, and the report."""
