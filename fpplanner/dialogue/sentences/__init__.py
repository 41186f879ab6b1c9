"""Ordinary sentences, read into the prompt's commands. The words are in english.toml."""
