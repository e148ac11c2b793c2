"""Checks that are too slow for the test suite. Each has a target in the Makefile."""
