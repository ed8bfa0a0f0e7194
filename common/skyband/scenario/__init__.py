"""What to simulate: the schema, the built-in scenarios, and readers for users' files."""
