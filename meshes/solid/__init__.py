"""The outline extruded along the weld, with half of a semi-elliptical crack in it.

Lengths are in T from the middle of the crack's mouth: x along the plate, y up, z along the weld.
"""
