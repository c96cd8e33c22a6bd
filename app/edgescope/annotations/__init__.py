"""Marks, their labels, and the store that keeps them."""
