"""What a language provides, and the registry of languages."""
