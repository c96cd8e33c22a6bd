"""What docks around the traces."""
