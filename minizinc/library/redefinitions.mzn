% A set variable becomes a Boolean for each of its values.
include "nosets.mzn";

% What fzn-entente reads beside FlatZinc's built-ins. FlatZinc's arrays begin at 1, so `first` is the model's own
% first index.
predicate entente_agree(var int: a, var int: b);
predicate entente_all_different(array [int] of var int: items);
predicate entente_all_different_except(array [int] of var int: items, array [int] of int: exceptions);
predicate entente_circuit(array [int] of var int: next, int: first);
predicate entente_subcircuit(array [int] of var int: next, int: first);
predicate entente_inverse(array [int] of var int: forward, int: first_forward,
                          array [int] of var int: backward, int: first_backward);
predicate entente_cumulative(array [int] of var int: starts, array [int] of var int: lengths,
                             array [int] of var int: heights, var int: limit);
predicate entente_no_overlap(array [int] of var int: starts, array [int] of var int: lengths);
predicate entente_lex_less(array [int] of var int: left, array [int] of var int: right);
predicate entente_lex_less_equal(array [int] of var int: left, array [int] of var int: right);
predicate entente_count(array [int] of var int: items, var int: wanted, var int: total);
predicate entente_n_values(array [int] of var int: items, var int: total);
% Row after row.
predicate entente_table(array [int] of var int: items, array [int] of int: cells);
% Each transition is a state, a letter and the next state.
predicate entente_regular(array [int] of var int: letters, array [int] of int: transitions, int: start,
                          array [int] of int: accepting);
