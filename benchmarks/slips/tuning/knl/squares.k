// Fills a table with squares, then prints it backwards with a total.
#const SIZE 6
array var table[SIZE];
var i;
var total;

label fill;
  i @ : * table @ i @ + $;
  i @ 1 + i $;
  if SIZE i @ <; goto fill; end

label back;
  1 i @ - i $;
  then
    var item;
    table[i @] item $;
    print item;
    total @ item @ + total $;
  end
  if 0 i @ >; goto back; end
print total;
