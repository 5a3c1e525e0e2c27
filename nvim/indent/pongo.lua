require("pentaglot.indent").prepare_buffer("pongo")
