"""The sections of the benchmarks. Each measures a table of the manual, and checks its answers."""
