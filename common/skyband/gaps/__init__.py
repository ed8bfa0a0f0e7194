"""How far a slot is from the best that a linear program allows."""
