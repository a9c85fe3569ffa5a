"""The twins that reduce field tests."""
