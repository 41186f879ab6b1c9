"""Dividing a line into its requests, its questions and its asides."""
