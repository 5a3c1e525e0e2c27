"""The native tier: hot regions of the IR, compiled to WebAssembly and run by wasmtime."""
