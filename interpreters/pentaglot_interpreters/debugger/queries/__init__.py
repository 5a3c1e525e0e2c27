"""Questions about a whole run. Each is answered by a replay on a machine of its own, a slice at a time."""
