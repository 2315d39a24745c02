(* Interval wants a constant on one side, so each inequality is turned into the sign of a difference. *)
Lemma le_by_margin a b : 0 <= b - a -> a <= b. Proof. lra. Qed.
Lemma lt_by_margin a b : 0 < b - a -> a < b. Proof. lra. Qed.
Ltac subtract := lazymatch goal with
  | |- _ <= _ => apply le_by_margin | |- _ >= _ => apply Rle_ge, le_by_margin
  | |- _ < _ => apply lt_by_margin | |- _ > _ => apply Rlt_gt, lt_by_margin end.
