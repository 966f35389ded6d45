predicate fzn_table_int(array [int] of var int: x, array [int, int] of int: t) =
  if length(x) > 0 then entente_table(x, array1d(t)) else card(index_set_1of2(t)) > 0 endif;
