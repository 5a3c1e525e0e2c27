require("pentaglot.indent").prepare_buffer("granite")
