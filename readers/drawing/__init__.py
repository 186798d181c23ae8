"""Welded faces, from a CAD drawing."""
