"""Three-dimensional elasticity, and K along a semi-elliptical front."""
