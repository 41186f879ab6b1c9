"""Every write to disk: what may be replaced, whether a file has changed meanwhile, and drafts."""
