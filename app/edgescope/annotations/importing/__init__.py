"""Marks from other programs' files."""
