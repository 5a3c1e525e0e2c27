// Operands come first, and the top of the stack is the left one: 1 n @ - is n - 1.
print "Hello from KNL!";

var n;
3 n $;
label countdown;
  print n;
  1 n @ - n $;
  if n @; goto countdown; end
  print "Lift-off!";
