(* Exact values, for a point at which the sides meet. *)
Lemma value_at (f : R -> R) a b u v : f a = b -> u = a -> v = b -> v = f u. Proof. congruence. Qed.
Ltac value fact := lazymatch goal with |- _ = ?f _ => apply (value_at f _ _ _ _ fact); constants end.
Lemma root_of u v : 0 <= v -> u = v * v -> v = sqrt u. Proof. intros ? ->. now rewrite sqrt_square. Qed.
Lemma size_of u v : 0 <= v -> u = v \/ u = - v -> v = Rabs u.
Proof. intros ? [-> | ->]; now rewrite ?Rabs_Ropp, Rabs_pos_eq. Qed.
