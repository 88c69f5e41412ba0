"""A sum of lines in Gaussian noise: its cost, derivatives, errors and tests. It adds no line."""
