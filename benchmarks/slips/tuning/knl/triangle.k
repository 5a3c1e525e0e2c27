// One subroutine adds 1 to n; two callers use it.
var n; var sum; var back;

4 n $;
first @ back $;
goto add_up;
label first;
print sum;

10 n $;
second @ back $;
goto add_up;
label second;
print sum;
goto finish;

label add_up;
  0 sum $;
label more;
  sum @ n @ + sum $;
  1 n @ - n $;
  if n @; goto more; end
  goto back;

label finish;
