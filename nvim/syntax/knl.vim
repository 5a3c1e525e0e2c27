" KNL. The language server refines this with semantic tokens.
if exists("b:current_syntax")
  finish
endif

syntax keyword knlType var char string file array
syntax keyword knlJump label goto nextgroup=knlLabel skipwhite
syntax keyword knlKeyword print scan open alloc free if else then end sleep
syntax keyword knlReserved void func module write read close for while return call
syntax match knlLabel /\h\w*/ contained
syntax match knlNumber /\<\%(0[xX][0-9A-Fa-f_]\+\|\d[0-9_]*\)\>/
syntax match knlOperator /[-+*/%&|^!~@$<>=:]/
syntax match knlDirective /#\h\w*/
syntax match knlEscape /\\./ contained
syntax region knlString start=/"/ end=/"\|$/ contains=knlEscape
syntax match knlComment +//.*+ contains=@Spell
syntax region knlComment start=+/\*+ end=+\*/+ contains=@Spell
syntax sync ccomment knlComment minlines=200

highlight default link knlType Type
highlight default link knlJump Statement
highlight default link knlKeyword Keyword
highlight default link knlReserved Error
highlight default link knlLabel Label
highlight default link knlNumber Number
highlight default link knlOperator Operator
highlight default link knlDirective PreProc
highlight default link knlEscape SpecialChar
highlight default link knlString String
highlight default link knlComment Comment

let b:current_syntax = "knl"
