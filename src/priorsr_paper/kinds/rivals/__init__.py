"""The paper's method, its refinement and the rivals, on the draws of other experiments."""
