"""Directions of arrival: what snapshots, known sectors and a sparse array each buy."""
