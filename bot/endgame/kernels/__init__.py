"""The solver's memory, and the compiled passes over it."""
