% What a model can ask of Entente.

% The owner of a variable, or of all variables in an array.
annotation agent(string: name);

% The two are equal. MiniZinc makes one variable with one owner of `a = b`, and leaves these apart.
predicate agree(var int: a, var int: b) = entente_agree(a, b);
predicate agree_reif(var int: a, var int: b, var bool: holds) = (holds <-> a = b);
