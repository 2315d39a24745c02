(* Near 0, all that is used of a logarithm is an upper bound. *)
Lemma ln_below u b : 0 < u -> 0 <= b - u -> exists y, ln u = ln b - Rabs y.
Proof.
  intros positive below. exists (ln b - ln u). rewrite Rabs_pos_eq; [lra |].
  destruct (Req_dec u b) as [-> | apart]; [lra |]. assert (ln u < ln b) by (apply ln_increasing; lra). lra.
Qed.
