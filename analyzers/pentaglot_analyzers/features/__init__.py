"""Editor and command-line features, each written once over the facts that a language supplies."""
