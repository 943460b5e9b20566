"""The parts of `holdem solve`. They are a package so that other commands start without importing them."""
