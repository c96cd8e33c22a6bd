"""The traces, and the strip for the whole recording."""
