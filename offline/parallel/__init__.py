"""Work on all cores of a machine, or of a Ray cluster."""
