(* Multiplying by a denominator keeps the sign, or flips it. *)
Lemma times_positive (sign : R -> R -> Prop) a b d : sign = Rle \/ sign = Rlt ->
  0 < d -> sign 0 (a * d + b) -> sign 0 (a + b * / d).
Proof.
  intros kind positive. replace (a * d + b) with ((a + b * / d) * d) by (field; lra).
  generalize (a + b * / d). destruct kind as [-> | ->]; intros; nra.
Qed.
Lemma times_negative (sign : R -> R -> Prop) a b d : sign = Rle \/ sign = Rlt ->
  0 < - d -> sign 0 (- (a * d + b)) -> sign 0 (a + b * / d).
Proof.
  intros kind negative. replace (a * d + b) with ((a + b * / d) * d) by (field; lra).
  generalize (a + b * / d). destruct kind as [-> | ->]; intros; nra.
Qed.
Ltac multiply lemma x a b d := lazymatch goal with |- ?sign _ ?margin =>
  refine (eq_ind (a + b * / d) (sign 0) _ margin _); [apply (lemma sign a b d); [auto | |] | algebra x] end.
Lemma exp_inverted u : exp u = / exp (- u). Proof. now rewrite <- exp_Ropp, Ropp_involutive. Qed.
