"""All that adds, drops or moves lines, or changes the weights or the trend."""
