require("pentaglot.languages").detect()
