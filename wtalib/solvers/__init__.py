"""Optimal values, policy values and bounds, all without sampling."""
