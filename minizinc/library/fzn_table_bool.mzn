predicate fzn_table_bool(array [int] of var bool: x, array [int, int] of bool: t) =
  if length(x) > 0 then entente_table(x, array1d(t)) else card(index_set_1of2(t)) > 0 endif;
