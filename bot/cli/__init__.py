"""The commands for the table. Each imports its heavy parts only when it runs."""
