"""Runs keyless-bench, and writes the tables and plots of docs/benchmarks.md."""
