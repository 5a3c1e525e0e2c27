// Insertion sort of 3,000 pseudo-random numbers.
array var items[3000];
var i; var j; var seed; var held;
7 seed $;
goto fill;
label fill;
  65537 seed @ 75 * 74 + % seed $;
  seed @ items @ i @ + $;
  i @ 1 + i $;
if 3000 i @ <; goto fill; end
1 i $;
goto outer;
label outer;
  items @ i @ + @ held $;
  i @ j $;
  goto inner;
  label inner;
    if 0 j @ =; goto place; end
    if 1 items @ j @ + - @ held @ < !; goto place; end
    1 items @ j @ + - @ items @ j @ + $;
    1 j @ - j $;
  goto inner;
  label place;
  held @ items @ j @ + $;
  i @ 1 + i $;
if 3000 i @ <; goto outer; end
items @ 1500 + @ held $;
print held;
