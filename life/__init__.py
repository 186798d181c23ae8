"""Crack shapes, growth laws, loading, and the integrator that joins them."""
