"""The dialogues of the two calculators, caseload and outlook."""
