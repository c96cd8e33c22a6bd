"""The metrics that ship, a file for each paper."""
