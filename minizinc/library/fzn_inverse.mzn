predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  if length(f) = 0 \/ length(invf) = 0 then
    length(f) = length(invf)
  else
    forall (item in f) (item in index_set(invf)) /\ forall (item in invf) (item in index_set(f)) /\
    entente_inverse(f, min(index_set(f)), invf, min(index_set(invf)))
  endif;
