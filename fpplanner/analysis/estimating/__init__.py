"""Inputs from a visit register or a survey. docs/reference/your-data.md gives the methods."""
