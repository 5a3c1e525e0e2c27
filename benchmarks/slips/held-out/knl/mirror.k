// Is the word a palindrome?
string word;
var left;
var right;
scan word;

label measure;
  if word[right @];
    1 right @ + right $;
    goto measure;
  end

label check;
  1 right @ - right $;
  if right @ left @ < !; goto yes; end
  if word[left @] word[right @] = !; goto no; end
  1 left @ + left $;
  goto check;

label yes; print "yes"; goto over;
label no; print "no";
label over;
