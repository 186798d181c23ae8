"""Plane-strain elasticity with quarter-point elements, and K from displacements."""
