"""From measured points, in mm, to a smooth surface with a toe on it."""
