"""Groups of fitted lines that are one line which decays, drifts or comes in bursts."""
