"""The posterior over sets of steady lines in white noise, and the sampler that draws from it."""
