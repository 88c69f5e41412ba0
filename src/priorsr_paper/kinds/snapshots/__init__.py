"""Directions of arrival on a uniform array: what snapshots and known sectors each buy."""
