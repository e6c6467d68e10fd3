"""Speed, memory and error rates. Run one with `python -m benchmarks.NAME`; docs/benchmarks.md has the figures."""
