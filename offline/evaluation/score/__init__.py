"""Results from logs and hand histories."""
