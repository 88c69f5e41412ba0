"""What the figures of several kinds share. Each figure is in the folder of its kind."""
