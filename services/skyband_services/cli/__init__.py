"""The `skyband` command. Each command imports its work late, so that `--help` is quick."""
