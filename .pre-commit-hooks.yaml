- id: pentaglot-check
  name: pentaglot check
  description: Finds mistakes in Snowflake, Granite, Pongo, Blizzard 4 and KNL programs.
  entry: pentaglot check --includers
  language: python
  files: (?i)\.(sn|granite|pgo|b4|k|kh)$
  require_serial: true
  always_run: true  # pre-commit names no deleted file, and a deleted header breaks its includers
- id: pentaglot-format
  name: pentaglot format
  description: Formats Snowflake, Granite, Pongo, Blizzard 4 and KNL programs.
  entry: pentaglot format
  language: python
  files: (?i)\.(sn|granite|pgo|b4|k|kh)$
