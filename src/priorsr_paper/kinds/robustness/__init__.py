"""Recovery with priors that are wrong."""
