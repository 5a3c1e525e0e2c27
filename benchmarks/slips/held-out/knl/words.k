// Counts words up to a full stop, and finds the longest.
string w;
var words;
var longest;
var size;
label next;
scan w;
if 46 w[0] =; goto summary; end
1 words @ + words $;
0 size $;
label letter;
1 size @ + size $;
if w[size @]; goto letter; end
if longest @ size @ >;
size @ longest $;
end
goto next;
label summary;
print "words";
print words;
print "longest";
print longest;
