(* Interval has atan alone. The half angle keeps the formula finite at -1 and 1. *)
Lemma asin_by_atan u : asin u =
  if Rle_dec u (-1) then - (PI / 2) else if Rle_dec 1 u then PI / 2 else 2 * atan (u / (1 + sqrt (1 - u ^ 2))).
Proof.
  destruct (Rle_dec u (-1)) as [low | low]; [unfold asin; now destruct (Rle_dec u (-1)) |].
  destruct (Rle_dec 1 u) as [high | high]; [unfold asin; destruct (Rle_dec u (-1)), (Rle_dec 1 u); easy |].
  assert (bounds := asin_bound u). assert (turn := PI_RGT_0).
  rewrite <- Rsqr_pow2, <- cos_asin by lra. rewrite <- (sin_asin u) at 2 by lra.
  set (half := asin u / 2). replace (asin u) with (2 * half) in * by (unfold half; field).
  assert (0 < cos half) by (apply cos_gt_0; lra).
  rewrite sin_2a, cos_2a_cos. rewrite <- (atan_tan half) at 1 by lra.
  do 2 f_equal. unfold tan. field. split; nra.
Qed.
Lemma acos_by_asin u : acos u = PI / 2 - asin u.
Proof. unfold acos, asin. destruct (Rle_dec u (-1)), (Rle_dec 1 u); lra. Qed.
