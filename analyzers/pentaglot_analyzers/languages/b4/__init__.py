"""Blizzard 4, in its classic and 1.5 dialects."""
