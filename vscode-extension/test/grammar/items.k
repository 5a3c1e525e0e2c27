// SYNTAX TEST "source.knl"
    #const SIZE 1_000
//  ^^^^^^ keyword.control.directive.knl
//         ^^^^ variable.other.constant.knl
//              ^^^^^ constant.numeric.knl
    #include "lib.kh"
//  ^^^^^^^^ keyword.control.directive.knl
//           ^^^^^^^^ string.quoted.double.knl
    var n; 0xFF n @ + n $; // note
//  ^^^ storage.type.knl
//      ^ variable.other.knl
//         ^^^^ constant.numeric.knl
//                ^ keyword.other.memory.knl
//                  ^ keyword.operator.knl
//                      ^ keyword.other.memory.knl
//                         ^^^^^^^ comment.line.double-slash.knl
    print "a\" // \q";
//  ^^^^^ support.function.knl
//          ^^ constant.character.escape.knl
//             ^^ string.quoted.double.knl
//                ^^ invalid.illegal.escape.knl
    /* spans
//     ^^^^^ comment.block.knl
    lines */ label top;
//  ^^^^^ comment.block.knl
//           ^^^^^ keyword.control.knl
//                 ^^^ entity.name.function.label.knl
    print "open
    if ending @ then goto top; end
//  ^^ keyword.control.knl
//     ^^^^^^ variable.other.knl
//              ^^^^ keyword.control.knl
//                        ^^^ entity.name.function.label.knl
//                             ^^^ keyword.control.knl
    while
//  ^^^^^ invalid.illegal.reserved.knl
