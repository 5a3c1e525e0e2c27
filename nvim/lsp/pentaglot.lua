return require("pentaglot.server").config()
