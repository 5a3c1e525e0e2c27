// The longest stretch of the Collatz trip from 7.
var n;
var peak;
7 n $;
label turn;
  if peak @ n @ >;
    n @ peak $;
  end
  if 1 n @ =; goto done; end
  if 2 n @ %;
    n @ 3 * 1 + n $;
    goto turn;
  end
  2 n @ / n $;
  goto turn;
label done;
  print "peak";
  print peak;
  print "last";
  print n;
