"""Starter cases for `weldsif example`."""
