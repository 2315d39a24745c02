(* Dividing by a common factor keeps the sign, or flips it. *)
Lemma over_positive (sign : R -> R -> Prop) a d : sign = Rle \/ sign = Rlt -> 0 < d -> sign 0 a -> sign 0 (a * d).
Proof. intros [-> | ->]; nra. Qed.
Lemma over_negative (sign : R -> R -> Prop) a d : sign = Rle \/ sign = Rlt -> 0 < - d -> sign 0 (- a) -> sign 0 (a * d).
Proof. intros [-> | ->]; nra. Qed.
Ltac divide lemma x a d := lazymatch goal with |- ?sign _ ?margin =>
  refine (eq_ind (a * d) (sign 0) _ margin _); [apply (lemma sign a d); [auto | |] | algebra x] end.
