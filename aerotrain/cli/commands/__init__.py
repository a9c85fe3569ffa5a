"""The commands, by job. Each imports its Python function only when it runs."""
