"""Sweeps over scenario keys and seeds, their statistics and figures, and the paper's evaluation."""
