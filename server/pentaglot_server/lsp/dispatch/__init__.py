"""From a message on the wire to the handler that answers it."""
