"""The comparisons, fits and measured figures behind docs/validation.md."""
