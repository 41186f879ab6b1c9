"""Lines that revise an earlier change, or take it back."""
