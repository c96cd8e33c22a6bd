"""The review window: the only place that imports Qt."""
