"""Pictures that matplotlib draws. Each result has its own chart, as data."""
