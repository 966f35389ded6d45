% As loads, in which the search knows a packing.
predicate fzn_bin_packing(int: c, array [int] of var int: bin, array [int] of int: w) =
  if length(bin) > 0 then
    forall (b in dom_array(bin)) (sum (i in index_set(bin)) (w[i] * (bin[i] = b)) <= c)
  endif;
