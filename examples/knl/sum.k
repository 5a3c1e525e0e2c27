// Adds up the numbers that you type. End the input with Ctrl-D.
#include "numbers.kh"

string word;
var number;
var back;
var total;

print "Type some whole numbers:";
label next_word;
  scan word;
  if word[0] !; goto report; end
  parsed @ back $;
  goto parse;
label parsed;
  total @ number @ + total $;
  goto next_word;

label report;
  print "Their sum is";
  print total;
