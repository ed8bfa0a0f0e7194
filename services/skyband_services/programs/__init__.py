"""Playing a program as an entry of `skyband compare`."""
