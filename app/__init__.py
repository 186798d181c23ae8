"""Weld toe magnification factors and fatigue lives."""
