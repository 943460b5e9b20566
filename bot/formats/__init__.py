"""The notations and files that other programs and people write, each in one module."""
