"""MCCFR on one machine, and the recipe and tables that every trainer shares."""
