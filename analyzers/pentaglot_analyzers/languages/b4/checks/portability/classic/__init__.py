"""The limits of the classic reference compiler."""
