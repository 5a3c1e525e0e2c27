"""The requests. A handler takes the session and the arguments, and gives a body or raises RequestError."""
