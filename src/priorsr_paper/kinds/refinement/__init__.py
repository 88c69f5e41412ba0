"""Refinement beside the convex programs, on the draws of other experiments."""
