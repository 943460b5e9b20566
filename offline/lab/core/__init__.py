"""The small games, and their sequence form."""
