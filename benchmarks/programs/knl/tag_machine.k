// A register machine whose next state is read from a table of labels.
var table; var state; var acc; var fuel; var carry; var visits;
100 table $;
grow @ table @ 0 + $; shrink @ table @ 1 + $; swap @ table @ 2 + $; mix @ table @ 3 + $; note @ table @ 4 + $;
1 acc $; 77 carry $; 1600000 fuel $;
goto dispatch;
label dispatch;
  if 0 fuel @ =; goto halt; end
  1 fuel @ - fuel $;
  table @ 5 acc @ fuel @ + % + @ state $;
  goto state;
label grow;
  100003 acc @ 13 * 5 + % acc $;
  goto dispatch;
label shrink;
  3 acc @ / 100 carry @ % + acc $;
  goto dispatch;
label swap;
  acc @ carry @ ^ acc $; acc @ carry @ ^ carry $; acc @ carry @ ^ acc $;
  goto dispatch;
label mix;
  carry @ acc @ + 65535 & carry $;
  goto dispatch;
label note;
  visits @ 1 + visits $;
  goto dispatch;
label halt;
print acc; print carry; print visits;
