"""What the manual allows but the reference compiler rejects or compiles wrongly."""
