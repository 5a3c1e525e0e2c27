"""Small tools that know nothing of programs."""
