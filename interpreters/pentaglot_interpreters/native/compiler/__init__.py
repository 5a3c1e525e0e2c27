"""The compiler from the IR to WebAssembly. module.py is the way in."""
