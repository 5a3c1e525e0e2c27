"""From meaning to behaviour: the program form, the executor and the debugger. Knows no protocol."""
