// Recursion from frames and jumps. Each call opens a frame for its own n and return place.
var argument;
var result;
var back;

10 argument $;
finished @ back $;
goto factorial;

label factorial;
  then
    var n; argument @ n $;
    var caller; back @ caller $;
    1 result $;
    if 1 n @ >;
      1 n @ - argument $;
      resume @ back $;
      goto factorial;
    label resume;
      n @ result @ * result $;
    end
    caller @ back $;
  end
  goto back;

label finished;
  print "10! is";
  print result;
