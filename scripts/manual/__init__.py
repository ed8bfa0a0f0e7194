"""Sphinx extensions that turn the repository's plain Markdown into a site that works offline."""
