"""The flow engine: a control-flow graph, a worklist solver and the facts built on them."""
