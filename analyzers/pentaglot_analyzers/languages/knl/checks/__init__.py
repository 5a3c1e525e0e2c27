"""KNL's compile errors and lints."""
