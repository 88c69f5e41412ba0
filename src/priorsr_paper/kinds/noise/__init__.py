"""Frequency error in noise, beside the Cramér-Rao bound."""
