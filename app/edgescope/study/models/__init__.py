"""Prediction from the values of subjects. Nothing is chosen on test data, and no model is kept."""
