"""What the scripts, the rules and the benchmarks share."""
