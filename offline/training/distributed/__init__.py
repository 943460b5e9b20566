"""Training, and other long jobs, across machines. The algorithms run without Ray, which only carries them."""
