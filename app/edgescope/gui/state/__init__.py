"""What the window knows of an open recording. No widgets."""
