(* Identities of polynomials, in which a call or the inverse of a term in x counts as a variable. *)
Definition inverse u := / u.
Ltac constants := unfold Q2R; cbn [QArith_base.Qnum QArith_base.Qden];
  field; repeat split; interval with (i_prec 256).
Ltac algebra x := unfold Rdiv;
  repeat match goal with |- context [/ ?u] => match u with context [x] => change (/ u) with (inverse u) end end;
  constants.
