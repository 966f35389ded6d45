predicate fzn_regular_set(array [int] of var int: x, int: Q, set of int: S, array [int, int] of int: d, int: q0,
                          set of int: F) =
  entente_regular(x, [cell | q in 1..Q, s in S where d[q, s] != 0, cell in [q, s, d[q, s]]], q0, [q | q in F]);

% The name by which MiniZinc 2.6 calls it.
predicate fzn_regular(array [int] of var int: x, int: Q, set of int: S, array [int, int] of int: d, int: q0,
                      set of int: F) =
  fzn_regular_set(x, Q, S, d, q0, F);
