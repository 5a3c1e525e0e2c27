// The longest rising subsequence, by the quadratic method.
#const COUNT 1300
array var value[16384]; array var best[16384];
var seed; var i; var j; var longest; var sum;
1234 seed $;
goto item;
label item;
  1048573 seed @ 2045 * 1 + % seed $;
  seed @ value @ i @ + $; 1 best @ i @ + $; 0 j $;
  goto earlier;
  label earlier;
    if seed @ value[j @] < best[i @] best[j @] < ! & then best[j @] 1 + best @ i @ + $; end
    j @ 1 + j $;
  if i @ j @ <; goto earlier; end
  if longest @ best[i @] > then best[i @] longest $; end
  sum @ best[i @] + sum $; i @ 1 + i $;
if COUNT i @ <; goto item; end
print longest; print " "; print sum; print "\n";
