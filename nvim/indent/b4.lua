require("pentaglot.indent").prepare_buffer("b4")
