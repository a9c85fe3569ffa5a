"""From the pixels of a sketch to its edges, to the outlines of its views, to a few fair points."""
