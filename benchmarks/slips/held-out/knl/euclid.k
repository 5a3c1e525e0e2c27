// Greatest common divisor, by subtraction.
var a;
var b;
var rounds;
252 a $;
105 b $;

label compare;
  if a @ b @ =; goto same; end
  rounds @ 1 + rounds $;
  if b @ a @ >;
    b @ a @ - a $;
    goto compare;
  end
  a @ b @ - b $;
  goto compare;

label same;
  print a;
  print rounds;
