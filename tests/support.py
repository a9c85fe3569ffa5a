"""What a test does when something outside the project is missing."""

import os

import pytest


def require(present, what):
    """Skip a test whose outside need is missing, or fail it when CI=true."""
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{what} is missing")
