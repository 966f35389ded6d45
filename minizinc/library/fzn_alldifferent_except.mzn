predicate fzn_alldifferent_except(array [int] of var int: vs, set of int: S) =
  entente_all_different_except(vs, [v | v in S]);
