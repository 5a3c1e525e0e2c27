" Snowflake. The language server refines this with semantic tokens.
if exists("b:current_syntax")
  finish
endif

syntax match snowflakeNumber /\d\+/
syntax match snowflakeOpcode /^\s*\d\d\?/
syntax match snowflakeOpcode /^\s*\%(0[12]\|1[0-4]\|[12]\d\@!\)/ nextgroup=snowflakeNamed skipwhite
syntax match snowflakeNamed /\d\+/ contained nextgroup=snowflakeText skipwhite
syntax match snowflakeText /\%(\%(;;\)\@!.\)\+/ contained
syntax match snowflakeComment /;;.*\|^\s*0\%(0\|\d\@!\).*/ contains=@Spell

highlight default link snowflakeOpcode Statement
highlight default link snowflakeNumber Number
highlight default link snowflakeNamed Number
highlight default link snowflakeText String
highlight default link snowflakeComment Comment

let b:current_syntax = "snowflake"
