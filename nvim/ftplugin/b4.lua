require("pentaglot.languages").prepare_buffer("b4")
