predicate fzn_circuit(array [int] of var int: x) =
  if length(x) > 0 then
    forall (item in x) (item in index_set(x)) /\ entente_circuit(x, min(index_set(x)))
  endif;
