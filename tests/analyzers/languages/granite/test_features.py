from support.fixtures import (
    analyse,
    check_completion,
    check_format,
    check_hints,
    check_hover,
    check_references,
    check_rename,
    check_rename_refused,
    check_signature,
    completion_labels,
    highlighted,
)


def test_hover_spells_an_operation_out():
    check_hover("granite", ":@loop:>0,i$0:-loop,i,10", "jump to loop if i < 10", "Both must be integers")
    check_hover("granite", ":$0ax,1,y", "y = x + 1")


def test_hover_on_an_argument():
    check_hover("granite", ":>hi,x:!$0x", "print x", "Variable x: a string here.")
    check_hover("granite", ":>hi,x:>1,$0x", "x = 1", "an integer after this")
    check_hover("granite", "\n\n:@end\n:<e$0nd", "jump to end", "defined on line 2")


def test_hover_follows_copies_branches_and_calls():
    check_hover("granite", ":>1,a:%a,b:%b,$0c", "c = b", "an integer after this")
    check_hover("granite", ":?n:=end,n,0:>1,x:@end:!$0x", "print x", "an integer here, if it is set")
    check_hover("granite", ":>1,x:#:<f:!$0x:~:@f:>a,x:|", "print x", "an integer or a string here.")


def test_hover_far_from_where_a_variable_is_set():
    check_hover(
        "granite", ":>1,x:>1,y\n" + ":^y\n" * 4000 + ":!$0x", "print x", "an integer here, if it is set"
    )


def test_listing():
    listing = analyse("granite", ":0 demo\n:> a,s:@top:!s\n:q").listing()
    assert listing == '  # demo\n  s = " a"\nlabel top\n  print s\n  :q\n'


def test_inlay_hints():
    check_hints("granite", ":@top\n:>1,x:^x\n", ":@top\n:>1,x:^x«x ← 1; x ← x + 1»\n")


def test_references_tell_reads_writes_and_calls_apart():
    check_references("granite", ":>1,$0x\n:!x\n:@x", [(1, "write"), (2, "read")])
    check_references("granite", ":#:<f\n:<f\n:@$0f:|", [(1, "call"), (2, "jump"), (3, "definition")])


def test_rename_leaves_the_variable_of_the_same_name():
    check_rename("granite", ":>1,top:@t$0op:<top", "loop", ":>1,top:@loop:<loop")


def test_rename_refusals():
    check_rename_refused("granite", ":>1,$0a:>2,b", "b", "already in use")
    check_rename_refused("granite", ":>1,$0a", "x,y", "comma")
    check_rename_refused("granite", ":>1,$0a", "12", "number")
    check_rename_refused("granite", ":@$0a:@b", "b", "already a label")


def test_completion_by_an_operations_name():
    check_completion("granite", "add$0", "add", ":a")
    check_completion("granite", ":>1,x:pri$0", "print", ":>1,x:!")


def test_completion_knows_the_place():
    assert completion_labels("granite", ":>1,x:@top\n:<$0") == ["top"]
    assert completion_labels("granite", ":>1,x:@top\n:-top,$0") == ["x"]
    assert completion_labels("granite", ":<end\n:@$0") == ["end"]
    assert completion_labels("granite", ":>1,x:0 a $0") == []


def test_signature():
    check_signature("granite", ":a1,$0", ":aleft,right,output", "right")


def test_highlights():
    assert highlighted("granite", ":0 hi:>a,x:=l,x,1") == [
        (":0 hi", "comment"),
        (":>", "keyword"),
        ("a", "string"),
        ("x", "variable"),
        (":=", "keyword"),
        ("l", "label"),
        ("x", "variable"),
        ("1", "number"),
    ]


def test_format_keeps_the_blanks_of_values():
    check_format(
        "granite",
        "  :> a ,  s  :! s\n:0 loop\n   :@ top\n:a 1 , 2 , n  \n:<top",
        ":> a ,s:!s\n:0 loop\n:@top\n  :a1,2,n\n  :<top\n",
    )
