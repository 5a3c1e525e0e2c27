// Heap sort, with sifting as a subroutine.
#const COUNT 3000
array var heap[3072];
var seed; var turn; var size; var root; var child; var i; var held; var back; var check;
9 seed $;
goto batch;
label batch;
  0 i $;
  goto fill;
  label fill;
    262139 seed @ 4093 * 1 + % seed $; seed @ heap @ i @ + $; i @ 1 + i $;
  if COUNT i @ <; goto fill; end
  COUNT size $; 2 COUNT / i $;
  goto build;
  label build;
    1 i @ - i $; i @ root $; built @ back $;
    goto sift;
  label built;
  if 0 i @ >; goto build; end
  goto extract;
  label extract;
    1 size @ - size $; heap[size @] held $; heap @ 0 + @ heap @ size @ + $; held @ heap @ 0 + $;
    0 root $; extracted @ back $;
    goto sift;
  label extracted;
  if 1 size @ >; goto extract; end
  999983 check @ 17 * heap @ 100 + @ + heap @ 2900 + @ + % check $;
  turn @ 1 + turn $;
if 12 turn @ <; goto batch; end
goto report;
label sift;
  root @ 2 * 1 + child $;
  if size @ child @ < !; goto back; end
  if size @ child @ 1 + < heap[child @] heap @ child @ 1 + + @ > & then child @ 1 + child $; end
  if heap[child @] heap[root @] < !; goto back; end
  heap[root @] held $; heap[child @] heap @ root @ + $; held @ heap @ child @ + $;
  child @ root $;
goto sift;
label report;
print "check "; print check; print "\n";
