"""The sources of a policy, and the cores and time that they share."""
