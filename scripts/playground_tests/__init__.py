"""The tests that scripts/test-playground.py runs."""
