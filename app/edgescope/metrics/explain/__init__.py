"""The steps behind each metric, as plots. The numbers come from the code that made the value."""
