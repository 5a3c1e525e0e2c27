var n;
var d;
2 n $;
label candidate;
2 d $;
label divisor;
if n @ d @ d @ * >;
print n;
goto next;
end
if d @ n @ % !;
goto next;
end
1 d @ + d $;
goto divisor;
label next;
1 n @ + n $;
if 30 n @ <;
goto candidate;
end
print "done";
