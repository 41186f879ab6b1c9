"""Reasons to offer a menu, though a rule has accounted for every word."""
