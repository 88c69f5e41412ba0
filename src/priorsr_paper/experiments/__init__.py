"""From the config to draws, priors and methods: the parts that the kinds share."""
