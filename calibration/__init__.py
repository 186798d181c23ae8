"""Tables of Y and Mk, their spline surfaces, the atlas and handbook formulas."""
