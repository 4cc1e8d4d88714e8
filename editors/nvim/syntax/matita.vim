if exists("b:current_syntax")
  finish
endif

" Vim takes λ for a letter, so `λx` would be one word to `syntax keyword`. Names are matched whole instead;
" of two matches at one place the later wins.
syntax match matitaName "\a\w*['?`]*"

function s:words(group, words) abort
  execute 'syntax match' a:group '"\v%(' .. substitute(join(a:words, '|'), ' ', '\\s+', 'g') .. ')[0-9A-Za-z_''?`]@!"'
endfunction

call s:words('matitaKeyword', split('let in match return with and as on to'))
call s:words('matitaSort', split('Prop Type CProp'))
call s:words('matitaCommand', split('definition theorem lemma corollary fact example axiom inductive coinductive
      \ record rec corec implied include alias coercion nocomposites notation precedence for interpretation
      \ inverter discriminator check qed defined')
      \ + ['unification hint', 'universe %(cyclic )?constraint', '%(left|right|non) associative'])
call s:words('matitaTactic', split('applyS assumption cases change cut destruct elim focus generalize inversion
      \ lapply letin nodelta normalize repeat skip try unfocus whd assume suppose case conclude obtain done')
      \ + ['we %(need to prove|proceed by %(induction|cases)|proved|have|know)', 'to prove', 'such that',
      \ 'that is equivalent to', 'the thesis becomes', 'by%( induction hypothesis)?', 'using%( once)?'])
delfunction s:words

syntax match matitaTactic "[@#%]\|/\d*/"
syntax match matitaKeyword "[λ∀Π∃]"
syntax match matitaOperator "->\|=>\|:=\|[→⇒≝⊢|]\|\\\a\w*"
syntax match matitaPlaceholder "[?…]"
syntax match matitaNumber "\d\+"
syntax match matitaSymbol "['$]\a\w*"
syntax region matitaString start=+"+ end=+"+
syntax region matitaComment start="(\*" end="\*)" contains=matitaComment,@Spell
syntax sync fromstart

highlight default link matitaKeyword Keyword
highlight default link matitaSort Type
highlight default link matitaCommand Statement
highlight default link matitaTactic Function
highlight default link matitaOperator Operator
highlight default link matitaPlaceholder Special
highlight default link matitaNumber Number
highlight default link matitaSymbol Constant
highlight default link matitaString String
highlight default link matitaComment Comment

let b:current_syntax = "matita"
