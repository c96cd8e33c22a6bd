"""Segments, tables, figures and reports."""
