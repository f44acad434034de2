"""Fuzzing of our parsers: `python -m tests.fuzzing`. The test run only replays what it found."""
