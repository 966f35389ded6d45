predicate fzn_disjunctive_strict(array [int] of var int: s, array [int] of var int: d) =
  forall (length in d) (length >= 0) /\ entente_no_overlap(s, d);
