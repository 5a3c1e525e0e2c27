// base to the exponent by recursion; each call has a frame.
var exponent; var result; var link;
5 exponent $;
shown @ link $;
goto power;

label power;
then
  var caller;
  link @ caller $;
  1 result $;
  if exponent @;
    1 exponent @ - exponent $;
    again @ link $;
    goto power;
    label again;
    3 result @ * result $;
  end
  caller @ link $;
end
goto link;

label shown;
print result;
