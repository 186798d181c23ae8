"""Writers for the files that a run leaves."""
