" Blizzard 4. The language server refines this with semantic tokens.
if exists("b:current_syntax")
  finish
endif

syntax keyword b4Type u16 s16 u32 s32 bool str array none
syntax keyword b4Declaration var let global const struct
syntax keyword b4Declaration def sig nextgroup=b4Function skipwhite
syntax keyword b4Keyword if else while for repeat return break continue free pass include
syntax keyword b4Boolean true false
syntax match b4Function /\h[0-9A-Za-z_.]*/ contained
syntax match b4Library /\<sys\.[0-9A-Za-z_.]\+/
syntax match b4Number /\<\%(0x\x\+\|0b[01]\+\|\d\+\)\>/
syntax match b4Operator /[-+*/%^&|<>=!]/
syntax match b4Assembly /{[^}]*}\|#[^#()]\+#/
syntax match b4Assembly /^\s*###.*/
syntax region b4String start=/"/ end=/"\|$/
syntax match b4Comment +^\s*//.*+ contains=@Spell

highlight default link b4Type Type
highlight default link b4Declaration Keyword
highlight default link b4Keyword Keyword
highlight default link b4Boolean Boolean
highlight default link b4Function Function
highlight default link b4Library Function
highlight default link b4Number Number
highlight default link b4Operator Operator
highlight default link b4Assembly PreProc
highlight default link b4String String
highlight default link b4Comment Comment

let b:current_syntax = "b4"
