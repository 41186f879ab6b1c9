"""From the tokens of one request to its commands. Each module has the rules for one subject."""
