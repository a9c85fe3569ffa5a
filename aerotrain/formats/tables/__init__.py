"""CSV, TSV and xlsx tables, read and written."""
