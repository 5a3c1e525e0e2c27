string word;
var i;
var vowels;
var letter;
print "A word, please:";
scan word;
label look;
    word[i @] letter $;
    if letter @ !; goto report; end
    if 97 letter @ = 101 letter @ = | 105 letter @ = |;
        vowels @ 1 + vowels $;
    end
    if 111 letter @ = 117 letter @ = |;
        vowels @ 1 + vowels $;
    end
    i @ 1 + i $;
    goto look;
label report;
    print "Vowels:";
    print vowels;
