predicate fzn_subcircuit(array [int] of var int: x) =
  if length(x) > 0 then
    forall (item in x) (item in index_set(x)) /\ entente_subcircuit(x, min(index_set(x)))
  endif;
