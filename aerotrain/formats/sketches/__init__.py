"""Sketches, from PNG, JPEG, SVG and DXF files to pixels."""
