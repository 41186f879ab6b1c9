"""A manager's decisions, as changes to ordinary inputs."""
