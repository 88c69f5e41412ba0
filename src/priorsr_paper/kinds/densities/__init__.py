"""No prior, the paper's steps and smooth weights, on lines that are drawn from a density."""
