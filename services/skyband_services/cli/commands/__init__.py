"""One module a command. `NAME.py` defines `NAME`: a function, or a group of subcommands."""
