"""A debugger that runs forwards and backwards. It knows no protocol and no language."""
