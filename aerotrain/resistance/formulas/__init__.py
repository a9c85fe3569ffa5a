"""Published resistance formulas, and measured trains."""
