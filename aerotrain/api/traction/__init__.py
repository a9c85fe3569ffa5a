"""The twins for routes, runs and fuel."""
