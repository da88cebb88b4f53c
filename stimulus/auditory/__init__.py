"""Spelling by ear: four spoken words from four loudspeakers, and a tree from words to symbols."""
