// A savings account, month by month, with a statement for each.
var month; var balance; var interest; var deposit;
1000 balance $;
goto statement;
label statement;
  month @ 1 + month $;
  500 month @ 37 * % deposit $; 200 balance @ / interest $;
  balance @ deposit @ interest @ + + balance $;
  print "Month"; print month;
  if 400 deposit @ > then print "large deposit"; end
  print interest; print balance;
  if 900000 balance @ > then 1000 balance @ % balance $; print "paid out"; end
if 110000 month @ <; goto statement; end
