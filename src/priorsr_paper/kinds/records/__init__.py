"""The experiment on measured records: keep a few samples of a window, and predict the rest."""
