"""The HAP-AC: it keeps the rhythm of the slots and runs the price loop."""
