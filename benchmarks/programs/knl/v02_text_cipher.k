// Enciphers a sentence with a running key and prints each version with its vowel count.
string plain; array char secret[128];
var turn; var i; var letter; var key; var vowels;
"meet me by the old mill when the clock strikes nine" plain $;
goto message;
label message;
  0 i $; 0 vowels $; turn @ key $;
  goto letters;
  label letters;
    plain[i @] letter $;
    if 32 letter @ =; goto store; end
    1009 key @ 5 * letter @ + % key $;
    26 97 letter @ - key @ + % 97 + letter $;
    if 97 letter @ = 101 letter @ = | 105 letter @ = | 111 letter @ = | 117 letter @ = | then vowels @ 1 + vowels $; end
    goto store;
    label store;
    letter @ secret @ i @ + $; i @ 1 + i $;
  if plain[i @]; goto letters; end
  0 secret @ i @ + $;
  print turn; print ": "; print secret; print " has "; print vowels; print " vowels\n";
  turn @ 1 + turn $;
if 8800 turn @ <; goto message; end
