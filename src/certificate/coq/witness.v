Lemma exists_at a (P : R -> Prop) : (forall x, a <= x -> x <= a -> P x) -> exists x, P x.
Proof. intros holds. exists a. apply holds; apply Rle_refl. Qed.
