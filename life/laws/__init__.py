"""Crack growth laws. Each turns the load on a crack tip into mm per cycle."""
