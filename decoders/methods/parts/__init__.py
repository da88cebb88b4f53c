"""Mathematics that several of the published methods share."""
