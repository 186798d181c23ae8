"""From a case file to its results, stage by stage. Nothing here writes a result."""
