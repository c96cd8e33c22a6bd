"""Many recordings: batch, statistics and outcome models."""
