"""The `speller` command: one module a subcommand."""
