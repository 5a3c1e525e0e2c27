"""The limits of the 1.5 reference compiler."""
