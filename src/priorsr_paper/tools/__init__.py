"""Targets that make no figure: verify, publish, replay and timing. And a run's summary."""
