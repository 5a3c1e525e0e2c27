// Reads a number digit by digit, and doubles it.
string text;
var at;
var value;
scan text;

label digit;
if text[at @] !;
  goto ready;
end
then
  var d;
  48 text[at @] - d $;
  value @ 10 * d @ + value $;
end
at @ 1 + at $;
goto digit;

label ready;
value @ : + value $;
print value;
