"""From a 3-D scan of a length of weld, in mm, to sections across it."""
