% A task of length 0 may lie inside another.
predicate fzn_disjunctive(array [int] of var int: s, array [int] of var int: d) =
  forall (length in d) (length >= 0) /\ entente_cumulative(s, d, [1 | i in index_set(s)], 1);
