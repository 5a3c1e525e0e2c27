var n;
var said;
1 n $;
label top;
  0 said $;
  if 3 n @ % ! then
    print "Fizz";
    1 said $;
  end
  if 5 n @ % ! then
    print "Buzz";
    1 said $;
  end
  if said @ !;
    print n;
  end
  n @ 1 + n $;
  if 11 n @ <;
    goto top;
  end
