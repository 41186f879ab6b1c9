"""From text to tokens. The language's own words are in english.toml."""
