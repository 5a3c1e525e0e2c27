#const COUNT 10
array var fib[COUNT];
var k;
1 fib @ $;
1 fib @ 1 + $;
2 k $;
label extend;
    then
        var one; var two;
        1 k @ - one $;
        2 k @ - two $;
        fib[one @] fib[two @] + fib @ k @ + $;
    end
    1 k @ + k $;
    if COUNT k @ <;
        goto extend;
    end
var last;
1 k @ - k $;
fib[k @] last $;
print last;
