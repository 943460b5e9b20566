"""Training, and other long jobs, across machines. Only `ray_cluster` imports Ray."""
