"""Protocols, preprocessing, and measuring windows and epochs."""
