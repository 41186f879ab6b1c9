"""The parts of the reader of monthly statistics. Commands use `fpplanner.data.statistics`."""
