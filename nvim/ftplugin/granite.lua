require("pentaglot.languages").prepare_buffer("granite")
