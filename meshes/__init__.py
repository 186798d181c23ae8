"""Joint outlines, and the Gmsh scripts that mesh them."""
