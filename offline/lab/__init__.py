"""The papers' methods, on games small enough to solve exactly. Only the command line imports this."""
