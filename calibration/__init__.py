"""Sweeps, tables of Y and Mk, spline surfaces and handbook formulas."""
