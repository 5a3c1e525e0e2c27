require("pentaglot.languages").prepare_buffer("knl")
