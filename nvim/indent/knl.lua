require("pentaglot.indent").prepare_buffer("knl")
