"""Ordinary sentences, read into the prompt's commands."""
