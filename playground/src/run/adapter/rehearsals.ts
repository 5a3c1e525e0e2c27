/**
 * What an idle worker runs unseen, by language, so that the user's first run finds everything imported.
 * Each prints a number after a loop that is long enough to reach the native tier.
 */
export const REHEARSALS: Record<string, string> = {
  snowflake: "12 01 0\n12 02 100000\n01 01\n37 01\n25 01 02\n20 01\n03 00 01\n",
  granite: ":>0,n\n:@again\n:^n\n:-again,n,400000\n:!n\n",
  pongo:
    "short n;\nshort m;\nlbl AGAIN;\nn = n + 1;\nif n < 1000 goto AGAIN;\nn = 0;\nm = m + 1;\nif m < 200 goto AGAIN;\nprintln m;\n",
  b4: "let u16 n = 0\nwhile n < 60000\n  n++\nsys.print_u16(n, 0, 0)\n",
  knl: "var n;\n0 n $;\nlabel again;\n1 n @ + n $;\nif 100000 n @ <; goto again; end\nprint n;\n",
};
