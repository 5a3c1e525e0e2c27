" Granite. The language server refines this with semantic tokens.
if exists("b:current_syntax")
  finish
endif

syntax match graniteNumber /\%(:.\|,\)\@2<=\s*-\?\d\+\ze\s*\%([,:]\|$\)/
syntax match graniteOperation /:[^:]/
syntax match graniteOperation /:[-@<+=]/ nextgroup=graniteLabel
syntax match graniteOperation /:>/ nextgroup=graniteValue,graniteNumber
syntax match graniteLabel /[^:,]\+/ contained
syntax match graniteValue /\%(-\?\d\+,[^:,]*\%(:\|$\)\)\@![^:]\+\ze,/ contained
syntax match graniteComment /:0[^:]*/ contains=@Spell

highlight default link graniteOperation Statement
highlight default link graniteLabel Label
highlight default link graniteValue String
highlight default link graniteNumber Number
highlight default link graniteComment Comment

let b:current_syntax = "granite"
