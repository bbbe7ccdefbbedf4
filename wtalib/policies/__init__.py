"""Policies: rules that turn a state into an allocation."""
