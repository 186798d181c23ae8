"""Case files: from TOML to a checked plan of work."""
