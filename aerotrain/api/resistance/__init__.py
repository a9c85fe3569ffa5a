"""The twins that list, compare, convert and export Davis sets."""
