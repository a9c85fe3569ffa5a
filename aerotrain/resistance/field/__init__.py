"""Davis sets from field tests."""
