"""Trials too long for the test run. docs/development.md says how to run them."""
