Lemma abs_negated u : 0 <= - u -> Rabs u = - u. Proof. intros. apply Rabs_left1. lra. Qed.
Lemma abs_either u : Rabs u = u \/ Rabs u = - u. Proof. unfold Rabs. destruct (Rcase_abs u); auto. Qed.
