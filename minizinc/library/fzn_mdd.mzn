% The root is node 1, and every path ends in node 0.
predicate fzn_mdd(array [int] of var int: x, int: N, array [int] of int: level, int: E, array [int] of int: from,
                  array [int] of set of int: label, array [int] of int: to) =
  entente_regular(x, [cell | e in 1..E, letter in label[e], cell in [from[e], letter, to[e]]], 1, [0]);
