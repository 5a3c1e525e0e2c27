"""What runs the two servers: a process with threads and standard streams, or a JavaScript worker."""
