"""The physical world: where things are, the gains between them, and the rates they reach."""
