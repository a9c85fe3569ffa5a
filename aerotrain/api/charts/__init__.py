"""The picture of each result: one module a topic turns a result into a Chart."""
