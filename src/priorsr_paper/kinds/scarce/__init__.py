"""Few noisy samples: the error of the completed signal, and whether probabilities are honest."""
