require("pentaglot.languages").prepare_buffer("snowflake")
