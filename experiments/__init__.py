"""Constants from tests: measured crack growth, and S-N lines."""
