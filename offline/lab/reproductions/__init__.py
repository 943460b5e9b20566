"""The papers' results, each beside ours."""
