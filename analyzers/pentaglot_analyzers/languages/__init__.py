"""One folder for each language. Nothing outside a language's folders imports it."""
