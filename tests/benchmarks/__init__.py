"""The benchmark: `python -m tests.benchmarks FILE...`. It is no part of the test run."""
