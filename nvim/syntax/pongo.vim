" Pongo. The language server refines this with semantic tokens.
if exists("b:current_syntax")
  finish
endif

syntax keyword pongoType short buff
syntax keyword pongoJump lbl goto thengoto nextgroup=pongoLabel skipwhite
syntax keyword pongoKeyword if smash smashall exit clock print println input rand sizeof
syntax keyword pongoBoolean true false
syntax match pongoLabel /\h\w*/ contained
syntax match pongoNumber /\<\%(0[xX]\x\+\|\d\+\)\>/
syntax match pongoOperator /[-+*/%&|!<>=@]/
syntax region pongoString start=/"/ end=/"\|$/
syntax match pongoComment /#.*/ contains=@Spell

highlight default link pongoType Type
highlight default link pongoJump Statement
highlight default link pongoKeyword Keyword
highlight default link pongoBoolean Boolean
highlight default link pongoLabel Label
highlight default link pongoNumber Number
highlight default link pongoOperator Operator
highlight default link pongoString String
highlight default link pongoComment Comment

let b:current_syntax = "pongo"
