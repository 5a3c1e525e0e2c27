require("pentaglot.languages").prepare_buffer("pongo")
