"""One function a method: it converts the parameters, asks a feature, and converts the answer."""
