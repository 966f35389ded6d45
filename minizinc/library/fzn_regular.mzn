predicate fzn_regular(array [int] of var int: x, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F) =
  entente_regular(x, [cell | q in 1..Q, s in 1..S where d[q, s] != 0, cell in [q, s, d[q, s]]], q0, [q | q in F]);
