require("pentaglot.indent").prepare_buffer("snowflake")
